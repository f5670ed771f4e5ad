/// Clusters of columns that are nearly the same, from the columns alone.
module internal Slope.Core.Discovery.ColumnClusters

open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Losses

/// Copies have a correlation of 1 to within this.
[<Literal>]
let private Rounding = 1e-10

/// The correlations of this many columns take 512 MB. A larger connected set is cut into parts of this size.
[<Literal>]
let private MostLinked = 8192

/// The correlations that a thread holds at once while it looks for connected sets.
[<Literal>]
let private BlockCells = 4_000_000

/// A blocked product takes about a quarter of the time of the same dense products one by one.
[<Literal>]
let private BlockedCost = 0.25

/// The correlations of the first `rows` of some slots with all of them. Sparse columns are cheaper one by one.
let private firstRows (control: Control) (design: DesignMatrix) (rows: int) (slots: int[]) : float[][] =
    if design.Store.Cost < BlockedCost * float design.Store.Rows then
        Array.init rows (fun row -> DesignMatrix.column design slots[row] |> DesignMatrix.correlations design slots)
    else
        Gram.firstRows control.Cancellation rows (DesignMatrix.restrictedTo slots design)

/// The connected components of the graph that joins columns at a |correlation| of at least `least`, by union-find.
/// Each cluster lies within one component, so the components can be clustered one at a time.
let private connected (control: Control) (least: float) (design: DesignMatrix) : int[][] =
    let count = design.PenalizedSlots
    let parents = Array.init count id
    let block = max 4 (min 256 (BlockCells / count))

    let root (slot: int) : int =
        let mutable at = slot

        while parents[at] <> at do
            parents[at] <- parents[parents[at]]
            at <- parents[at]

        at

    Workers.init control ((count + block - 1) / block) (fun index ->
        let slots = [| index * block .. count - 1 |]
        let rows = min block slots.Length
        let correlations = firstRows control design rows slots

        lock parents (fun () ->
            for row in 0 .. rows - 1 do
                for column in row + 1 .. slots.Length - 1 do
                    if abs (correlations[row][column]) >= least then
                        parents[root slots[column]] <- root slots[row]))
    |> ignore

    Array.init count id |> Array.groupBy root |> Array.map snd

/// The penalized slots, joined by average linkage while their mean |correlation| is at least the cut.
let ofCorrelations (control: Control) (cut: float) (design: DesignMatrix) : int[][] =
    let least = cut - Rounding

    let sets =
        connected (Workers.during 0.0 0.7 control) least design
        |> Array.collect (Array.chunkBySize MostLinked)

    let link (slots: int[]) : int[][] =
        let similarity = firstRows control design slots.Length slots

        for row in similarity do
            for column in 0 .. row.Length - 1 do
                row[column] <- abs row[column]

        Linkage.average least slots.Length similarity
        |> Array.map (Array.map (Array.get slots))

    sets
    |> Workers.map (Workers.during 0.7 1.0 control) (fun set -> if set.Length = 1 then [| set |] else link set)
    |> Array.concat
    |> Array.sortBy Array.head

/// Joins the clusters that hold the levels of one categorical column. Its indicators add up to 1, so the others could
/// stand in for any one of them.
let joinLevels (categories: int[][]) (design: DesignMatrix) (clusters: int[][]) : int[][] =
    let join (clusters: int[][]) (indicators: int[]) : int[][] =
        let isLevel = Set.ofArray indicators

        match
            clusters
            |> Array.partition (Array.exists (fun slot -> isLevel.Contains design.Views[slot].Column))
        with
        | [||], others -> others
        | levels, others -> Array.append others [| Array.sort (Array.concat levels) |]

    Array.fold join clusters categories |> Array.sortBy Array.head

/// The penalized slots that share a label.
let ofLabels (labels: int[]) (design: DesignMatrix) : int[][] =
    Array.init design.PenalizedSlots id
    |> Array.groupBy (fun slot -> labels[design.Views[slot].Column])
    |> Array.map snd
