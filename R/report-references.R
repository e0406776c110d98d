# A reference is listed when a paragraph holds its citation, which is its name here.
itu_reference <- function(name, date) {
  paste0("International Telecommunication Union. Recommendation ", name, " (", date, ").")
}

report_references <- c(
  "Li et al." = "Li, Z., Bampis, C. G., Krasula, L., Janowski, L. and Katsavounidis, I. (2020). A
    simple model for subject behavior in subjective experiments. arXiv:2004.02067.",
  "Li and Bampis" = "Li, Z. and Bampis, C. G. (2017). Recover subjective quality scores from noisy
    measurements. Data Compression Conference.",
  "Holm (1979)" = "Holm, S. (1979). A simple sequentially rejective multiple test procedure.
    Scandinavian Journal of Statistics, 6, 65-70.",
  "Smyth, 2004" = "Smyth, G. K. (2004). Linear models and empirical Bayes methods for assessing
    differential expression in microarray experiments. Statistical Applications in Genetics and
    Molecular Biology, 3.",
  "Krasula et al." = "Krasula, L., Fliegel, K., Le Callet, P. and Klima, M. (2016). On the accuracy
    of objective image and video quality models: new methodology for performance evaluation.
    QoMEX.",
  "Bjontegaard (2001)" = "Bjontegaard, G. (2001). Calculation of average PSNR differences between
    RD-curves. ITU-T VCEG-M33.",
  "Saupe and Bleile" = "Saupe and Bleile (2025). Robustness and accuracy of mean opinion scores with
    hard and soft outlier detection. arXiv:2509.06554.",
  "Thurstone's case V" = "Thurstone, L. L. (1927). A law of comparative judgment. Psychological
    Review, 34, 273-286.",
  "Bradley-Terry" = "Bradley, R. A. and Terry, M. E. (1952). Rank analysis of incomplete block
    designs: I. The method of paired comparisons. Biometrika, 39, 324-345.",
  "BT.500" = itu_reference("ITU-R BT.500-14", "10/2019"),
  "BS.1534" = itu_reference("ITU-R BS.1534-3", "10/2015"),
  "P.910" = itu_reference("ITU-T P.910", "11/2021"),
  "P.913" = itu_reference("ITU-T P.913", "06/2021")
)

cited_in <- function(paragraph) {
  cited <- vapply(names(report_references), grepl, NA, x = paragraph, fixed = TRUE)
  sort(gsub("\\s+", " ", unname(report_references[cited])), method = "radix")
}
