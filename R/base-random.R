# R's random numbers, left as the user had them.

# The generator's state. A session has none until its first draw.
random_state <- function() {
  if (!exists(".Random.seed", globalenv())) {
    stats::runif(1)
  }
  globalenv()$.Random.seed
}

with_own_seed <- function(seed, code, kind = NULL) {
  was_started <- exists(".Random.seed", globalenv())
  state <- random_state()
  on.exit({
    rlang::env_poke(globalenv(), ".Random.seed", state)
    if (!was_started) {
      # Asking for the kind makes R read it from the state, before that goes.
      RNGkind()
      rm(".Random.seed", envir = globalenv())
    }
  })
  set.seed(seed, kind = kind)
  code
}
