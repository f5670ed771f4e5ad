/// Debiases the levels of a categorical column. Its indicators add up to 1, so only their differences mean anything.
/// A level's debiased value is its coefficient plus Σ wr/Σ w(1 − leverage) over its rows, where the leverage is that
/// of the other columns. Different levels have different rows, so their errors are independent.
module internal Slope.Core.Intervals.Contrasts

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// For each level that has rows: its column, its effect less the reference level's, and the standard error of that.
/// The reference is the rows with no indicator, or else the first level, whose own contrast and error are then 0.
/// `weighted` is w·r. The fit has `ownDf` degrees of freedom in these columns and the intercept, and `otherDf` elsewhere.
let ofCategory
    (design: DesignMatrix)
    (coefficients: float[])
    (weighted: float[])
    (ownDf: int)
    (otherDf: int)
    (indicators: int[])
    : (int * float * float)[] =
    let used = Data.usedRows design.Weights

    let levels =
        indicators
        |> Array.map (fun column -> column, used |> Array.filter (fun row -> design.Store[row, column] = 1.0))
        |> Array.filter (snd >> Array.isEmpty >> not)

    let unmarked =
        used
        |> Array.filter (fun row -> indicators |> Array.forall (fun column -> design.Store[row, column] = 0.0))

    let levelCount = levels.Length + sign unmarked.Length
    // The levels' own effects leave n − df rows to the other columns and to the noise. Both are scaled back to n rows.
    let inflation = float used.Length / float (used.Length - min ownDf levelCount)

    let residualWeights =
        Leverage.residualWeights design.Weights (float otherDf * inflation)

    let noiseVariance =
        inflation * Vectors.dot weighted weighted
        / Vectors.dot residualWeights residualWeights

    // A level's debiased value, and the variance of that.
    let debias (coefficient: float) (rows: int[]) : float * float =
        let own = Array.map (Array.get residualWeights) rows
        let total = Array.sum own

        coefficient + Array.sumBy (Array.get weighted) rows / total,
        noiseVariance * Vectors.dot own own / (total * total)

    if levelCount < 2 then
        [||]
    else
        let first, firstRows = levels[0]

        let reference, referenceVariance =
            if unmarked.Length > 0 then
                debias 0.0 unmarked
            else
                debias coefficients[first] firstRows

        levels
        |> Array.map (fun (column, rows) ->
            let value, variance = debias coefficients[column] rows
            let isReference = unmarked.Length = 0 && column = first

            column,
            value - reference,
            (if isReference then
                 0.0
             else
                 sqrt (variance + referenceVariance)))
