/// Models how the variance of the noise differs between rows, as a product of trends exp(b·x). Each covariate x is the
/// rows' sizes or the ranks of one column, and enters only if a rank test of the squared residuals finds it.
module internal Slope.Core.Discovery.Heteroscedasticity

open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The level of the test along the sizes, and of the Bonferroni test along all columns.
[<Literal>]
let private Level = 0.01

[<Literal>]
let private MostTrends = 3

/// The bound on |b|.
[<Literal>]
let private Steepest = 8.0

/// The normal scores of the squares, which heavy tails cannot sway, and 0 in the rows that have none.
let private normalScores (count: int) (rows: int[]) (squares: float[]) : float[] =
    let scores = Array.zeroCreate count

    for row, rank in Array.zip rows (squares.Ranks RankDefinition.Average) do
        scores[row] <- -StandardNormal.tailQuantile((rank - 0.5) / float rows.Length)

    scores

/// The covariate that the squares follow most clearly, if that is beyond chance.
let private covariate (setup: SelectionSetup) (scores: float[]) : float[] option =
    let design = setup.Design
    let root = sqrt (float scores.Length)

    let critical (tests: int) : float =
        StandardNormal.tailQuantile (0.5 * Level / float tests)

    let correlations =
        DesignMatrix.correlations design (Array.init design.Views.Length id) scores
        |> Array.map abs

    let strongest =
        Array.init correlations.Length id |> Array.maxBy (Array.get correlations)

    let byColumn = root * correlations[strongest] - critical correlations.Length

    let bySize = root * abs (Correlation.Pearson(setup.RowSizes, scores)) - critical 1

    if bySize > max 0.0 byColumn then
        Some setup.RowSizes
    elif byColumn > 0.0 then
        (DesignMatrix.column design strongest).Ranks RankDefinition.Average
        |> Array.map (fun rank -> rank / float scores.Length)
        |> Some
    else
        None

/// The b of variance ∝ exp(b·x), by normal maximum likelihood.
let private slope (values: float[]) (squares: float[]) : float =
    let mean = Array.average values

    let score (b: float) : float =
        Array.fold2 (fun sum x square -> sum - (x - mean) * square * exp (-b * (x - mean))) 0.0 values squares

    Roots.ofIncreasing 1e-4 score (struct (-Steepest, Steepest)) 0.0 0.25
    |> Option.defaultValue 0.0

/// The variance of every row, from the squared residuals of some rows.
let variances (setup: SelectionSetup) (rows: int[]) (squares: float[]) : float[] =
    let standardized (variances: float[]) : float[] =
        Array.map2 (fun row square -> square / variances[row]) rows squares

    let withTrend (variances: float[]) : float[] option =
        let left = standardized variances

        covariate setup (normalScores setup.Rows rows left)
        |> Option.map (fun values ->
            let b = slope (Array.map (Array.get values) rows) left
            Array.map2 (fun variance x -> variance * exp (b * x)) variances values)

    let relative = iterate MostTrends withTrend (Array.create setup.Rows 1.0)
    relative |> Array.map ((*) (Array.average (standardized relative)))
