# Runs a rival on summary statistics, from the arrays in a folder. Arguments: method, folder. "susie" prints the 90%
# credible sets of susie_rss between semicolons, with their columns from 0. "ldpred" prints LDpred2-auto's coefficients.
arguments <- commandArgs(trailingOnly = TRUE)
path_of <- function(name) file.path(arguments[2], name)
read <- function(name) readBin(path_of(name), "double", file.size(path_of(name)) / 8)

z <- read("z")
rows <- read("rows")
panel <- matrix(read("x"), ncol = length(z))
used <- which(apply(panel, 2, sd) > 0)
standardized <- scale(panel[, used]) / sqrt(nrow(panel) - 1)
set.seed(1)

if (arguments[1] == "susie") {
  fit <- suppressWarnings(suppressMessages(susieR::susie_rss(z[used], crossprod(standardized), n = rows, L = 15, coverage = 0.9)))
  cat(paste(vapply(fit$sets$cs, function(set) paste(used[set] - 1, collapse = ","), ""), collapse = ";"))
  quit()
}

# The correlations are held in blocks of 500 columns. Chains that stay in range are averaged, as its authors advise.
blocks <- split(seq_along(used), (seq_along(used) - 1) %/% 500)
correlations <- bigsparser::as_SFBM(Matrix::bdiag(lapply(blocks, function(block) crossprod(standardized[, block]))))
statistics <- data.frame(beta = z[used], beta_se = 1, n_eff = rows)
chains <- bigsnpr::snp_ldpred2_auto(correlations, statistics, h2_init = 0.3, vec_p_init = 10^seq(-3, -0.7, length.out = 6),
                                    shrink_corr = 0.95, allow_jump_sign = FALSE, use_MLE = FALSE)
ranges <- vapply(chains, function(chain) diff(range(chain$corr_est)), 0)
good <- which(ranges >= 0.95 * quantile(ranges, 0.95, na.rm = TRUE))
coefficients <- numeric(length(z))
if (length(good) > 0) {
  coefficients[used] <- rowMeans(vapply(chains[good], function(chain) chain$beta_est, numeric(length(used)))) / apply(panel[, used], 2, sd)
}
cat(paste(coefficients, collapse = ","))
