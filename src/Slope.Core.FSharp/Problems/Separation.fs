/// Separation: the unpenalized columns can fit the response exactly in some rows, at the edge of its range, so that
/// their coefficients grow without end. A *cell* is one output of one row.
module internal Slope.Core.Problems.Separation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses

/// When a diverging fit is stopped, the means of its separated cells are far closer than this to their targets.
[<Literal>]
let private Closeness = 1e-6

/// The separated cells of a diverging fit.
let cellsOf
    (design: DesignMatrix)
    (distribution: Distribution)
    (targets: float[])
    (offsets: float[])
    (coefficients: float[])
    : bool[] =
    let outputs = targets.Length / design.Weights.Length
    let linear = Array.copy offsets
    let support = Support()
    support.Gather(ReadOnlySpan coefficients, 1.0)
    Predictor(design, outputs).Add(support.Variables, support.Values, linear)
    let means = distribution.MeansOf(outputs, linear)
    Array.map2 (fun target mean -> abs (target - mean) < Closeness) targets means

/// The cells of the outputs that have one value in all rows, such as a class that none of them has.
let constantCells (weights: float[]) (targets: float[]) : bool[] =
    let used = Data.usedRows weights

    Array.chunkBySize weights.Length targets
    |> Array.collect (fun output ->
        Array.create output.Length (used |> Array.forall (fun row -> output[row] = output[used[0]])))

/// Moves the targets of some cells away from 0 or 1, by half an observation in all for each output. If they are the
/// rows of one level of a factor, that is Jeffreys' prior, and their fitted mean is near 1/(2·rows) in place of 0.
let smooth (kind: ResponseKind) (weights: float[]) (cells: bool[]) (targets: float[]) : float[] =
    let rows = weights.Length
    let outputs = targets.Length / rows
    let smoothed = Array.copy targets

    let observation =
        if kind.IsAmounts then
            targets |> Array.filter ((<) 0.0) |> Array.fold min 1.0
        else
            1.0

    for output in 0 .. outputs - 1 do
        let atEdge =
            Data.usedRows weights
            |> Array.map ((+) (output * rows))
            |> Array.filter (fun cell ->
                cells[cell]
                && (targets[cell] = 0.0 || (targets[cell] = 1.0 && kind.IsClasses && outputs = 1)))

        let amount = 0.5 * observation / float (atEdge.Length + outputs)

        for cell in atEdge do
            smoothed[cell] <- abs (targets[cell] - amount)

    if kind.IsClasses && outputs > 1 then
        let totals = Array.chunkBySize rows smoothed |> Array.reduce (Array.map2 (+))
        smoothed |> Array.mapi (fun cell target -> target / totals[cell % rows])
    else
        smoothed

/// The error message. It names a column that is nonzero only in separated rows, as a level's indicator is, or else the
/// column with the largest coefficient.
let describe (data: Data) (design: DesignMatrix) (cells: bool[]) (coefficients: float[]) : string =
    let rows = design.Weights.Length
    let outputs = cells.Length / rows
    let used = Data.usedRows design.Weights

    let kept =
        [| design.PenalizedSlots .. design.Views.Length - 1 |]
        |> Array.filter (fun slot -> design.Views[slot].Column < design.Store.Count)

    let rowsOf (slot: int) : int[] =
        used
        |> Array.filter (fun row -> design.Store[row, design.Views[slot].Column] <> 0.0)

    let isSeparatedLevel (slot: int) : bool =
        let own = rowsOf slot

        own.Length < used.Length
        && Array.chunkBySize rows cells
           |> Array.exists (fun output -> Array.forall (Array.get output) own)

    let size (slot: int) : float =
        Kernels.largestMagnitude (ReadOnlySpan(coefficients, slot * outputs, outputs))

    let name (slot: int) : string =
        data.ColumnName.Invoke design.Views[slot].Column

    let opening =
        "The columns that are not penalized separate the response, so no finite fit exists"

    match kept |> Array.sortByDescending size |> Array.partition isSeparatedLevel with
    | [||], [||] -> $"{opening}."
    | [||], others -> $"{opening}: the coefficient of column {name others[0]} grows without end. Penalize them."
    | levels, _ ->
        $"{opening}: an outcome never occurs in the {(rowsOf levels[0]).Length} row(s) of column {name levels[0]}. "
        + "Penalize it, or merge that level with another."
