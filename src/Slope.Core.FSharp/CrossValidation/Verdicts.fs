/// Whether a difference of scores is more than noise, when one of them is the best of hundreds.
module internal Slope.Core.CrossValidation.Verdicts

open Slope.Core

/// Fits whose coefficients agree to this share of the largest are the same model.
[<Literal>]
let private Agreement = 1e-4

/// The level of the test against the null model. It is shared between the features, up to the second number: beyond
/// that, the rows limit what a search can find in noise.
[<Literal>]
let private Level = 0.05

[<Literal>]
let private MostFeatures = 150.0

/// Where a model gains 2·ln(likelihood ratio) = z², the mean of its rows' gains is z/2 of its standard errors. The
/// tenth more is for searches on few rows.
[<Literal>]
let private DeviationShare = 0.55

/// One row with a huge gain would hide the others' in its variance. So this share of the rows may have theirs cut to
/// the next largest, which only lowers the mean.
[<Literal>]
let private Outlying = 0.02

let private dot (one: float[]) (other: float[]) : float = Array.map2 (*) one other |> Array.sum

/// The weighted mean of independent values, and its variance.
let private meanOf (weights: float[]) (values: float[]) : float * float =
    let mean = dot weights values

    let deviations =
        Array.map2 (fun weight value -> weight * (value - mean)) weights values

    mean, dot deviations deviations / (1.0 - dot weights weights)

/// How many rows in time say as much as one independent row: (1 + ρ)/(1 − ρ), from neighbours' residuals.
let private serialFactor (plan: Plan) (times: float[]) (fits: Fit[]) : float =
    let pairs =
        Array.concat plan.Folds.Rows
        |> Seq.sortBy (Array.get times)
        |> Seq.pairwise
        |> Array.ofSeq

    let likeness =
        Neighbours.likeness pairs (Neighbours.residuals times.Length plan.Test fits)

    (1.0 + likeness.Correlation) / (1.0 - likeness.Correlation)

/// How many rows say as much as one independent row. They say less if they are a series, and if they come in groups
/// whose gains differ by more than the rows' own variance explains.
let private dependence (plan: Plan) (hasGivenFolds: bool) (fits: Fit[]) (gains: float[][]) (variance: float) : float =
    let times = plan.Whole.Data.Times

    let struct (_, foldError) =
        Array.map2 (fun (test: HeldOut) -> dot test.Weights) plan.Test gains
        |> Folds.summarize plan.Folds.Shares

    let hasGroups =
        hasGivenFolds
        || times
           |> Option.exists (fun times -> (Array.distinct times).Length < times.Length / 2)

    [
        if hasGroups then
            foldError * foldError / variance
        if times.IsSome then
            serialFactor plan times.Value fits
    ]
    |> List.filter ((<) 1.0)
    |> List.fold max 1.0

/// Whether a model's fits in the folds beat the null model's, by two tests at one bound. The first is on n·ln(null loss/loss),
/// which for least squares is 2·ln(likelihood ratio), and the bound is Bonferroni's for it. The second is on the rows'
/// own gains, so that a few lucky rows cannot pass it.
let beatsNull (plan: Plan) (hasGivenFolds: bool) (nullFits: Fit[]) (fits: Fit[]) : bool =
    let lossesOf: Fit[] -> float[][] =
        Array.map2 (fun (test: HeldOut) fit -> test.Losses(plan.Metric, test.Linear fit)) plan.Test

    let weights =
        Array.map2 (fun share (test: HeldOut) -> Array.map ((*) share) test.Weights) plan.Folds.Shares plan.Test
        |> Array.concat

    let nullLosses = lossesOf nullFits

    // A partial likelihood's deviance grows with the risk sets, and says nothing of the noise.
    let toGain =
        if plan.Whole.Problem.Settings.Family.Kind.IsTimes then
            1.0
        else
            dot weights (Array.concat nullLosses)
            - dot weights (plan.Test |> Array.collect _.LeastLosses(plan.Metric))

    let byFold =
        Array.map2 (Array.map2 (fun before after -> (before - after) / toGain)) nullLosses (lossesOf fits)

    let gains = Array.concat byFold
    let gain, variance = meanOf weights gains

    // Dependent rows are as good as fewer, beside which the features are as good as more.
    let factor = dependence plan hasGivenFolds fits byFold variance

    let features =
        min MostFeatures (factor * float (max 1 plan.Whole.Problem.Penalized))

    let bound = 2.0 * log (features / Level) * factor

    let standsOut (values: float[]) : bool =
        let mean, variance = meanOf weights values
        mean > DeviationShare * sqrt (bound * variance)

    let cap = (Array.sortDescending gains)[int (Outlying * float gains.Length)]

    1.0 - gain < exp (-bound * dot weights weights)
    && (standsOut gains || standsOut (Array.map (min cap) gains))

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

/// A difference must pass a paired t-test at 5%, and exceed the chosen score's own standard error.
let differsFromLasso (plan: Plan) (best: Score, fit: Fit) (lasso: Score, lassoFit: Fit) : bool =
    let noise =
        List.max
            [
                Ranking.Tie * abs lasso.Mean
                best.StandardError
                Folds.noise plan.Test.Length (differenceError plan best lasso)
            ]

    abs (best.Mean - lasso.Mean) > noise && not (areSame fit lassoFit)
