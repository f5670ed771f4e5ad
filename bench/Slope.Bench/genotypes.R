# Prints the seconds that bigstatsr takes to tune the lasso on a PLINK file, with five folds on all cores. Reading the file
# is left out. Argument: the .bed file, which must have no missing calls.
suppressMessages(library(bigsnpr))
cohort <- snp_attach(snp_readBed(commandArgs(trailingOnly = TRUE)[1], backingfile = tempfile()))

# Each of its workers gets one thread of BLAS. Its own check of that looks only at the default.
Sys.setenv(OPENBLAS_NUM_THREADS = 1)
options(bigstatsr.check.parallel.blas = FALSE)
set.seed(1)
time <- system.time(big_spLinReg(cohort$genotypes, cohort$fam$affection, K = 5, ncores = parallel::detectCores(), warn = FALSE))
cat(time[["elapsed"]])
