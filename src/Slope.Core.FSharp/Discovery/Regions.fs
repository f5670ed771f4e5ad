/// Joins clusters where the data show that one of them matters, but not which. Such a union is a *region*, and it takes
/// the place of its clusters.
module internal Slope.Core.Discovery.Regions

open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Losses

/// Columns with a smaller |correlation| do not count as places for one effect. SuSiE asks the same of its sets.
[<Literal>]
let LeastCorrelation = 0.5

/// The likeliest clusters that may be joined. Their correlations take 8 MB.
[<Literal>]
let private MostCandidates = 1000

/// The most clusters that a region takes in because they stand in for it.
[<Literal>]
let private MostStandIns = 8

/// A column with a smaller |correlation| does not stand in. It is lower than for one effect, as several can act together.
[<Literal>]
let private LeastStandIn = 0.3

/// Grows each cluster that is not sure, from the likeliest down. The next to join is the like cluster that adds most to the
/// probability of a clear effect. If the union never becomes sure, the clusters stay apart.
let join (control: Control) (setup: SelectionSetup) (inclusions: Inclusions) (q: float) : int[][] =
    let isSure = Decision.isSure q
    let effects = Array.map inclusions.Clear setup.Clusters
    let shares = Array.map inclusions.Share effects

    let candidates =
        Array.init shares.Length id
        |> Array.filter (fun cluster -> shares[cluster] > 0.0 && not (isSure shares[cluster]))
        |> Array.sortBy (fun cluster -> -shares[cluster], cluster)
        |> Array.truncate MostCandidates

    let correlations =
        lazy
            (setup.Design
             |> DesignMatrix.restrictedTo (candidates |> Array.map (Array.get effects >> Inclusions.likeliest))
             |> Gram.compute control.Cancellation)

    let isJoined = Array.create shares.Length false

    let shareOf (region: int list) : float =
        region |> Seq.map (Array.get effects) |> Array.concat |> inclusions.Share

    let grow (index: int) : int list =
        let alike =
            [
                for other, cluster in Array.indexed candidates do
                    if
                        not isJoined[cluster]
                        && abs (correlations.Value[index][other]) >= LeastCorrelation
                    then
                        cluster
            ]

        let extend (region: int list) : int list option =
            if isSure (shareOf region) then
                None
            else
                List.except region alike
                |> List.map (fun cluster -> cluster :: region)
                |> List.maxBy shareOf
                |> Some

        if not isJoined[candidates[index]] && isSure (shareOf alike) then
            iterate alike.Length extend [ candidates[index] ]
        else
            []

    let regions = ResizeArray<int[]>()

    for index in 0 .. candidates.Length - 1 do
        match grow index with
        | [] -> ()
        | region ->
            region |> List.iter (fun cluster -> isJoined[cluster] <- true)
            regions.Add(region |> Seq.collect (Array.get setup.Clusters) |> Seq.sort |> Array.ofSeq)

    setup.Clusters
    |> Array.indexed
    |> Array.filter (fun (cluster, _) -> not isJoined[cluster])
    |> Array.map snd
    |> Array.append (regions.ToArray())
    |> Array.sortBy Array.head

/// A sure cluster fails its test if several columns outside it can reproduce its effect together. The chains seldom
/// exchange one effect for several, so the posterior cannot rule that out. The cluster therefore takes in the clusters of
/// those columns, the most correlated first, until its p-value is at most q. If it never is, the cluster stays as it was.
let widen
    (setup: SelectionSetup)
    (inclusions: Inclusions)
    (test: int[] -> Tested)
    (q: float)
    (tested: Tested[])
    : Tested[] =
    let isSure (cluster: Tested) : bool =
        Decision.isSure q (inclusions.Share(inclusions.Clear cluster.Slots))

    let without (cluster: Tested) : Tested[] -> Tested[] =
        Array.filter (fun other -> other.Slots[0] <> cluster.Slots[0])

    let takeStandIn (lead: float[]) (region: Tested, others: Tested[]) : (Tested * Tested[]) option =
        let holder (slot: int) : Tested option =
            others
            |> Array.tryFind (_.Slots >> Array.contains slot)
            |> Option.filter (isSure >> not)

        if region.Result.PValue <= q then
            None
        else
            DesignMatrix.correlations setup.Design region.Adjusted lead
            |> Array.map abs
            |> Array.zip region.Adjusted
            |> Array.filter (fun (_, correlation) -> correlation >= LeastStandIn)
            |> Array.sortByDescending snd
            |> Array.tryPick (fst >> holder)
            |> Option.map (fun taken -> test (Array.sort (Array.append region.Slots taken.Slots)), without taken others)

    let widenOne (all: Tested[]) (failed: Tested) : Tested[] =
        let lead =
            DesignMatrix.column setup.Design (Inclusions.likeliest (inclusions.Clear failed.Slots))

        match iterate MostStandIns (takeStandIn lead) (failed, without failed all) with
        | region, others when region.Result.PValue <= q -> Array.append [| region |] others |> Array.sortBy _.Slots[0]
        | _ -> all

    tested
    |> Array.filter (fun cluster -> cluster.Result.PValue > q && isSure cluster)
    |> Array.fold widenOne tested
