# The worst relative duality gap of the lasso along a glmnet path, as PlainGap.cs takes it for Slope.
worst_gap <- function(fit, x, y, family) {
  rows <- nrow(x)
  centres <- Matrix::colMeans(x)
  deviations <- sqrt(pmax(Matrix::colMeans(x^2) - centres^2, 0))
  used <- deviations > 0
  targets <- if (family == "multinomial") 1 * outer(y, sort(unique(y)), "==") else as.matrix(y)
  betas <- if (is.list(fit$beta)) fit$beta else list(fit$beta)
  intercepts <- matrix(fit$a0, ncol = length(fit$lambda))

  # Several responses share one penalty on each feature's length over them.
  sizes <- if (family == "mgaussian") function(values) sqrt(rowSums(values^2)) else abs
  entropy <- function(m) ifelse(m > 0, m * log(pmax(m, 1e-300)), 0)
  conjugate <- switch(family, binomial = function(m) entropy(m) + entropy(1 - m), poisson = function(m) entropy(m) - m,
                      multinomial = entropy, function(m) m^2 / 2)
  mean_of <- switch(family, binomial = plogis, poisson = exp, multinomial = function(eta) exp(eta) / rowSums(exp(eta)), identity)

  max(vapply(seq_along(fit$lambda), function(step) {
    beta <- vapply(betas, function(all) all[, step], numeric(ncol(x)))
    linear <- as.matrix(x %*% beta) + rep(intercepts[, step], each = rows)
    residuals <- targets - mean_of(linear)
    gradient <- (as.matrix(Matrix::crossprod(x, residuals)) - outer(centres, colSums(residuals))) / deviations / rows
    shrink <- min(1, fit$lambda[step] / max(sizes(gradient[used, , drop = FALSE])))
    loss <- sum(conjugate(targets) - conjugate(mean_of(linear)) - residuals * linear) / rows
    objective <- loss + fit$lambda[step] * sum(sizes(beta * deviations))
    dual <- sum(conjugate(targets) - conjugate(targets - shrink * residuals)) / rows
    abs(objective - dual) / objective
  }, 0))
}
