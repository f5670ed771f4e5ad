# Prints the seconds that bigstatsr takes to tune the lasso on a PLINK file, with five folds on all cores. Reading the file
# is left out. Argument: the .bed file, which must have no missing calls.
suppressMessages(library(bigsnpr))
cohort <- snp_attach(snp_readBed(commandArgs(trailingOnly = TRUE)[1], backingfile = tempfile()))
set.seed(1)
time <- system.time(big_spLinReg(cohort$genotypes, cohort$fam$affection, K = 5, ncores = parallel::detectCores(), warn = FALSE))
cat(time[["elapsed"]])
