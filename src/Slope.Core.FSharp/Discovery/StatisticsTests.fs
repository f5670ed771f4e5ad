/// The tests of clusters from summary statistics. As with rows, a cluster is tested beside the best model without it.
/// That model is searched among the columns that are like the cluster, and all other effects are held at their posterior
/// means.
module internal Slope.Core.Discovery.StatisticsTests

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Losses
open Slope.Core.Posterior

/// A column with this probability of an effect is offered to the search, if it has this correlation with the lead.
[<Literal>]
let private LeastProbability = 0.02

[<Literal>]
let private LeastCorrelation = 0.2

/// A cluster that is unlikely, and whose members all have a plain p-value above this, is not worth the search.
[<Literal>]
let private Promising = 0.01

let create
    (control: Control)
    (setup: SelectionSetup)
    (statistics: Marginals)
    (inclusions: Inclusions)
    : int[] -> Tested =
    let design = setup.Design
    let all = Array.init design.Views.Length id
    let featureOf (slot: int) : int = design.Views[slot].Column

    let means, explained =
        Array.zeroCreate<float> all.Length, Array.zeroCreate<float> statistics.BlockCount

    for effect in inclusions.Of inclusions.Slots do
        let feature, share = featureOf effect.Slot, effect.Size / float inclusions.Count
        means[effect.Slot] <- means[effect.Slot] + share

        explained[statistics.Blocks[feature]] <-
            explained[statistics.Blocks[feature]] + share * statistics.Correlations[feature]

    let noise =
        PanelNoise.ofBlocks statistics design.Store.Rows (Array.map (max 0.0) explained)

    let information (slot: int) : float =
        statistics.SampleSizes[featureOf slot]
        / noise[statistics.Blocks[featureOf slot]]

    let smooth, residuals =
        (StatisticsLoss.dataFit statistics design).NewLoss(), Array.zeroCreate<float> all.Length

    smooth.MoveTo means |> ignore
    smooth.Gradient(ReadOnlySpan all, Span residuals)
    let hessian = smooth.Hessian()

    let isLikely (slots: int[]) : bool =
        inclusions.Share(inclusions.Of slots) >= LeastProbability

    let likely = inclusions.Slots |> Array.filter (Array.singleton >> isLikely)

    let correlations (against: int[]) (slot: int) : float[] =
        lock hessian (fun () -> Hessian.column hessian slot against)

    // The members' p-values are corrected by Bonferroni's bound.
    let outcome (cluster: int[]) (adjusted: int[]) (lead: int) (z: float) : Tested =
        {
            Slots = cluster
            Result =
                {
                    Lead = lead
                    Direction = sign z
                    PValue = min 1.0 (float cluster.Length * PValues.normal z)
                }
            Adjusted = adjusted
            Covariance = 0.0
        }

    let search (cluster: int[]) (lead: int) : Tested =
        let alike =
            Array.zip likely (correlations likely lead)
            |> Array.filter (fun (_, correlation) -> abs correlation >= LeastCorrelation)
            |> Array.map fst

        let slots =
            Array.distinct (Array.concat [ cluster; alike; Array.collect (Array.get setup.Neighbours) cluster ])

        let scores = Array.map (Array.get residuals) slots

        for slot in slots |> Array.filter (fun slot -> means[slot] <> 0.0) do
            Vectors.add means[slot] (correlations slots slot) scores

        let model = Tableau(Array.get slots >> correlations slots, scores, 1.0)

        Stepwise.search
            control
            {
                SizePenalty = pown (Screening.threshold setup) 2 / information lead
                Fixed = 0
                MostMembers = slots.Length
                IsAllowed = fun index -> index >= cluster.Length
            }
            model

        let zScore (index: int) : float =
            float (model.Direction index)
            * sqrt (information slots[index] * model.ExtraSquares index)

        let best = Array.init cluster.Length id |> Array.maxBy (zScore >> abs)
        outcome cluster [| for index in model.Members -> slots[index] |] slots[best] (zScore best)

    fun cluster ->
        let plain (slot: int) : float =
            (residuals[slot] + means[slot]) * sqrt (information slot)

        let lead = cluster |> Array.maxBy (plain >> abs)

        if isLikely cluster || PValues.normal (plain lead) <= Promising then
            search cluster lead
        else
            outcome cluster [||] lead (plain lead)
