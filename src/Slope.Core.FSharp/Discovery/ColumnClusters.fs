/// Clusters of columns that are nearly the same, from the columns alone.
module internal Slope.Core.Discovery.ColumnClusters

open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Losses

/// Copies have a correlation of 1 to within this.
[<Literal>]
let private Rounding = 1e-10

/// The correlations of this many columns take 32 MB. More columns are clustered in parts of at most this size.
[<Literal>]
let private MostLinked = 2048

/// A blocked product takes about a quarter of the time of the same dense products one by one.
[<Literal>]
let private BlockedCost = 0.25

/// The correlations of some slots. Sparse columns are cheaper one by one.
let private correlations (control: Control) (design: DesignMatrix) (slots: int[]) : float[][] =
    if design.Store.Cost < BlockedCost * float design.Store.Rows then
        slots
        |> Array.map (DesignMatrix.column design >> DesignMatrix.correlations design slots)
    else
        Gram.compute control.Cancellation (DesignMatrix.restrictedTo slots design)

/// Joins neighbours from the most correlated down, as in Kruskal's algorithm, unless that would make a set of more than
/// `most` slots. So a larger connected set is cut at its weakest links.
let private connected (control: Control) (most: int) (neighbours: int[][]) (design: DesignMatrix) : int[][] =
    let parents, sizes =
        Array.init neighbours.Length id, Array.create neighbours.Length 1

    let root (slot: int) : int =
        let mutable at = slot

        while parents[at] <> at do
            parents[at] <- parents[parents[at]]
            at <- parents[at]

        at

    let linksOf (slot: int) : struct (float * int * int)[] =
        match neighbours[slot] |> Array.filter (fun other -> other > slot) with
        | [||] -> [||]
        | later ->
            DesignMatrix.column design slot
            |> DesignMatrix.correlations design later
            |> Array.map2 (fun other correlation -> struct (-abs correlation, slot, other)) later

    for struct (_, one, other) in Workers.init control neighbours.Length linksOf |> Array.concat |> Array.sort do
        let first, second = root one, root other

        if first <> second && sizes[first] + sizes[second] <= most then
            parents[second] <- first
            sizes[first] <- sizes[first] + sizes[second]

    Array.init neighbours.Length id |> Array.groupBy root |> Array.map snd

/// Packs sets, in their order, into parts of at most `most` slots.
let private pack (most: int) (sets: int[][]) : int[][] =
    let parts = ResizeArray [ ResizeArray<int>() ]

    for set in sets do
        if parts[parts.Count - 1].Count + set.Length > most then
            parts.Add(ResizeArray())

        parts[parts.Count - 1].AddRange set

    [| for part in parts -> Array.sort (part.ToArray()) |]

/// As `ofCorrelations`, in parts of at most `most` slots.
let inParts (most: int) (control: Control) (cut: float) (neighbours: int[][]) (design: DesignMatrix) : int[][] =
    let link (slots: int[]) : int[][] =
        let similarity = correlations control design slots

        for row in similarity do
            for column in 0 .. row.Length - 1 do
                row[column] <- abs row[column]

        Linkage.average (cut - Rounding) slots.Length similarity
        |> Array.map (Array.map (Array.get slots))

    connected (Workers.during 0.0 0.2 control) most neighbours design
    |> pack most
    |> Workers.map (Workers.during 0.2 1.0 control) link
    |> Array.concat
    |> Array.sortBy Array.head

/// The penalized slots, joined by average linkage while their mean |correlation| is at least the cut. The parts keep
/// the time and the memory in proportion to p. No cluster spans two of them, and each keeps neighbours together.
let ofCorrelations (control: Control) (cut: float) (neighbours: int[][]) (design: DesignMatrix) : int[][] =
    inParts MostLinked control cut neighbours design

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
