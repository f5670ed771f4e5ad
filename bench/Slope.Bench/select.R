# Selects with SuSiE or fixed-X knockoffs, on the arrays in a folder. Arguments: method, folder. It prints a line for
# each response: discoveries between semicolons, and their columns, from 0 and with the lead first, between commas.
# The method "probabilities" prints each column's probability under SuSiE instead.
arguments <- commandArgs(trailingOnly = TRUE)
path_of <- function(name) file.path(arguments[2], name)
read <- function(name) readBin(path_of(name), "double", file.size(path_of(name)) / 8)

x <- matrix(read("x"), nrow = read("rows"))
responses <- matrix(read("y"), nrow = read("rows"))
q <- if (arguments[1] != "probabilities") read("q")

# From its default start, SuSiE stops at a few of twenty effects. So it starts from the lasso's largest, refitted.
susie_fit <- function(y, effects, coverage = 1 - q) {
  lasso <- as.vector(coef(glmnet::cv.glmnet(x, y, nfolds = 5), s = "lambda.min"))[-1]
  top <- head(order(-abs(lasso)), max(1, min(effects, sum(lasso != 0), nrow(x) %/% 4)))
  refit <- lm(y ~ x[, top])
  slopes <- coef(refit)[-1]
  start <- susieR::susie_init_coef(top[!is.na(slopes)], slopes[!is.na(slopes)], ncol(x))
  susieR::susie(x, y, L = effects, coverage = coverage, s_init = start, residual_variance = summary(refit)$sigma^2)
}

susie_sets <- function(y) {
  fit <- susie_fit(y, 30)
  lapply(fit$sets$cs, function(set) set[order(-fit$pip[set])])
}

# SuSiE as it is usually run on one region: ten effects from the default start, and 95% sets.
susie_region <- function(y) susieR::susie(x, y, L = 10)$sets$cs

# The likeliest single features, for as long as their posterior share of false ones is at most q.
susie_features <- function(y) {
  pip <- susie_fit(y, 60)$pip
  ranked <- order(-pip)
  as.list(ranked[cumsum(1 - pip[ranked]) / seq_along(ranked) <= q])
}

knockoff_features <- function(y) {
  set.seed(1)
  copies <- knockoff::create.fixed(x, method = "equi", y = y)
  w <- knockoff::stat.glmnet_lambdasmax(copies$X, copies$Xk, copies$y)
  as.list(which(w >= knockoff::knockoff.threshold(w, q)))
}

as_line <- function(select) function(y) paste(vapply(select(y), function(set) paste(set - 1, collapse = ","), ""), collapse = ";")

set.seed(1)
method <- switch(arguments[1],
  sets = as_line(susie_sets),
  region = as_line(susie_region),
  features = as_line(susie_features),
  knockoff = as_line(knockoff_features),
  probabilities = function(y) paste(susie_fit(y, read("effects"), coverage = 0.95)$pip, collapse = ",")
)
for (run in seq_len(ncol(responses))) {
  cat(suppressWarnings(suppressMessages(method(responses[, run]))), "\n", sep = "")
}
