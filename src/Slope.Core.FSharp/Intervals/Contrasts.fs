/// Debiases the levels of a categorical column. Its indicators add up to 1, so only their differences mean anything.
/// A level's debiased value is its coefficient plus Σ wr/Σ w(1 − leverage) over its rows, where the leverage is that
/// of the other columns. Different levels have different rows, so their errors are independent.
module internal Slope.Core.Intervals.Contrasts

open Slope.Core
open Slope.Core.Scaling

/// A level's effect less the reference level's. The reference's own is exactly 0.
[<Struct>]
type Contrast =
    {
        Column: int
        Estimate: float
        StandardError: float
    }

/// The contrasts of the levels that have rows. The reference is the rows with no indicator, or else the first level.
/// `weighted` is w·r. The fit spends `own` degrees of freedom on these columns and the intercept, and `others` on the rest.
let ofCategory
    (design: DesignMatrix)
    (coefficients: float[])
    (weighted: float[])
    (own: int)
    (others: int)
    (indicators: int[])
    : Contrast[] =
    let used = Data.usedRows design.Weights

    let levels =
        indicators
        |> Array.map (fun column -> column, used |> Array.filter (fun row -> design.Store[row, column] = 1.0))
        |> Array.filter (snd >> Array.isEmpty >> not)

    let unmarked =
        used
        |> Array.filter (fun row -> indicators |> Array.forall (fun column -> design.Store[row, column] = 0.0))

    let room =
        float used.Length
        / float (used.Length - min own (levels.Length + sign unmarked.Length))

    let remaining = Leverage.remainingWeights design.Weights (float others * room)

    let squares (values: float[]) : float =
        values |> Array.sumBy (fun value -> value * value)

    let noise = room * squares weighted / squares remaining

    let debias (coefficient: float) (rows: int[]) : float * float =
        let own = Array.map (Array.get remaining) rows
        let total = Array.sum own
        coefficient + Array.sumBy (Array.get weighted) rows / total, noise * squares own / (total * total)

    if levels.Length + sign unmarked.Length < 2 then
        [||]
    else
        let reference, (baseline, baselineVariance) =
            if unmarked.Length > 0 then
                None, debias 0.0 unmarked
            else
                Some(fst levels[0]), debias coefficients[fst levels[0]] (snd levels[0])

        levels
        |> Array.map (fun (column, rows) ->
            let value, variance = debias coefficients[column] rows

            {
                Column = column
                Estimate = value - baseline
                StandardError =
                    if reference = Some column then
                        0.0
                    else
                        sqrt (variance + baselineVariance)
            })
