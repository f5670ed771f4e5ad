/// Whether a difference of scores is more than noise, when one of them is the best of hundreds.
///
/// The rates below are from 200 or 300 tunings on 60 rows, and have standard errors of at most 3 points.
module internal Slope.Core.CrossValidation.Significance

open Slope.Core
open Slope.Core.Numerics

/// Fits whose coefficients agree to this share of the largest are the same model. A relative gap of 1e-6 leaves errors of
/// about that size.
[<Literal>]
let private Agreement = 1e-4

/// The level of the test against the null model, which Bonferroni's correction shares between the features.
[<Literal>]
let private Level = 0.05

/// The correction counts at most this many features. Beyond that, the rows limit what a search can find in noise. With
/// 1,000 features, noise passes in 2% of the runs, and one effect of the noise's size in 88%. Counting all features
/// gives 0% and 79%, and counting one gives 22% and 99%.
[<Literal>]
let private MostFeatures = 150.0

/// If a model gains 2·ln(likelihood ratio) = z², its rows' mean gain is z/2 standard errors. This has a tenth more, for
/// searches on few rows. With lognormal columns and noise, this second test lowers the false claims from 1.7% to none,
/// and the power from 99% to 78%.
[<Literal>]
let private ErrorsPerZ = 0.55

/// One row with a huge gain would inflate the variance, and so hide the others' gains. The test is therefore repeated
/// with this share of the largest gains winsorized, which can only lower their mean. Without that, the same power is
/// 36%.
[<Literal>]
let private Winsorized = 0.02

/// The weighted mean of independent values, and its variance.
let private meanOf (weights: float[]) (values: float[]) : float * float =
    let mean = Vectors.dot weights values

    let deviations =
        Array.map2 (fun weight value -> weight * (value - mean)) weights values

    mean, Vectors.dot deviations deviations / (1.0 - Vectors.dot weights weights)

/// The design effect of a series, (1 + ρ)/(1 − ρ), where ρ is the lag-1 autocorrelation of the residuals.
let private serialDesignEffect (plan: Plan) (times: float[]) (fits: Fit[]) : float =
    let pairs =
        Array.concat plan.Folds.Rows
        |> Seq.sortBy (Array.get times)
        |> Seq.pairwise
        |> Array.ofSeq

    let correlation, _ =
        Autocorrelation.ofPairs pairs (Autocorrelation.residuals times.Length plan.Test fits)

    (1.0 + correlation) / (1.0 - correlation)

/// The design effect: the variance of the mean gain over what it would be for independent rows, and at least 1. For rows
/// in groups it is the variance between the folds over that between the rows.
let private designEffect (plan: Plan) (hasGivenFolds: bool) (fits: Fit[]) (gains: float[][]) (variance: float) : float =
    let times = plan.Whole.Data.Times

    let struct (_, foldError) =
        Array.map2 (fun (test: IHeldOut) -> Vectors.dot test.Weights) plan.Test gains
        |> Folds.summarize plan.Folds.Shares

    // Times that most rows share with others, such as years, are groups too.
    let hasGroups =
        hasGivenFolds
        || times
           |> Option.exists (fun times -> (Array.distinct times).Length < times.Length / 2)

    [
        if hasGroups then
            foldError * foldError / variance
        if times.IsSome then
            serialDesignEffect plan times.Value fits
    ]
    |> List.filter (fun effect -> effect > 1.0)
    |> List.fold max 1.0

/// Whether a model's fits in the folds beat the null model's. They must pass two tests. First, n·ln(null loss/loss), which
/// for least squares is 2·ln(likelihood ratio), must exceed Bonferroni's bound 2·ln(p/level). Second, the rows' mean gain
/// must be large against its standard error, so that a few lucky rows cannot pass. Summary statistics take the first only.
let beatsNull (plan: Plan) (hasGivenFolds: bool) (nullFits: Fit[]) (fits: Fit[]) : bool =
    let lossesOf: Fit[] -> float[][] =
        Array.map2 (fun (test: IHeldOut) fit -> test.Losses(plan.Metric, test.Linear fit)) plan.Test

    let weights =
        Array.map2 (fun share (test: IHeldOut) -> Array.map ((*) share) test.Weights) plan.Folds.Shares plan.Test
        |> Array.concat

    let nullLosses = lossesOf nullFits

    // Gains are shares of the loss that a perfect fit would remove. A Cox model's stay as they are, because its deviance
    // grows with the size of the risk sets and does not measure the noise.
    let removable =
        if plan.Settings.Family.Kind.IsTimes then
            1.0
        else
            Vectors.dot weights (Array.concat nullLosses)
            - Vectors.dot weights (plan.Test |> Array.collect _.LeastLosses(plan.Metric))

    let byFold =
        Array.map2 (Array.map2 (fun before after -> (before - after) / removable)) nullLosses (lossesOf fits)

    let gains = Array.concat byFold
    let gain, variance = meanOf weights gains

    // With a design effect d, n rows say as much as n/d independent ones, so the bound on n·ln(…) grows by the factor d.
    // The ratio of features to independent rows grows by d as well, which the number of features stands for.
    let effect = designEffect plan hasGivenFolds fits byFold variance

    let features =
        min MostFeatures (effect * float (max 1 plan.Whole.Problem.Penalized))

    let bound = 2.0 * log (features / Level) * effect

    let isSignificant (values: float[]) : bool =
        let mean, variance = meanOf weights values
        mean > ErrorsPerZ * sqrt (bound * variance)

    let cap = (Array.sortDescending gains)[int (Winsorized * float gains.Length)]

    if plan.HoldsOutRows then
        // n is the effective number of rows, 1/Σw².
        1.0 - gain < exp (-bound * Vectors.dot weights weights)
        && (isSignificant gains || isSignificant (Array.map (min cap) gains))
    else
        1.0 - gain < exp (-bound / plan.Observations)

let private areSame (one: Fit) (other: Fit) : bool =
    let signed (sign: float) (fit: Fit) : ((int * int) * float)[] =
        fit.Terms
        |> Array.map (fun term -> (term.Feature, term.Output), sign * term.Standardized)

    let both = Array.append (signed 1.0 one) (signed -1.0 other)

    let largest =
        both |> Array.fold (fun largest (_, value) -> max largest (abs value)) 0.0

    both
    |> Array.groupBy fst
    |> Array.forall (fun (_, terms) -> abs (Array.sumBy snd terms) <= Agreement * largest)

/// The standard error of the difference between two scores, paired by fold.
let differenceError (plan: Plan) (one: Score) (other: Score) : float =
    let struct (_, error) =
        Folds.summarize plan.Folds.Shares (Array.map2 (-) one.Folds other.Folds)

    error

/// Whether a difference from the lasso's score is more than a tie, and passes a paired t-test at 5%.
let passesTTest (folds: int) (lassoScore: float) (difference: float) (standardError: float) : bool =
    abs difference > max (LeastScore.Tie * abs lassoScore) (Folds.marginOfError folds standardError)

/// The chosen score is the best of many, so its difference from the lasso's must also exceed its own standard error.
let differsFromLasso (plan: Plan) (best: Score, fit: Fit) (lasso: Score, lassoFit: Fit) : bool =
    let difference = best.Mean - lasso.Mean

    passesTTest plan.Test.Length lasso.Mean difference (differenceError plan best lasso)
    && abs difference > best.StandardError
    && not (areSame fit lassoFit)
