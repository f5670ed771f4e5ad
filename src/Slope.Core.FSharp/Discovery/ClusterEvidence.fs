namespace Slope.Core.Discovery

open Slope.Core
open Slope.Core.Posterior

/// A cluster of columns, with the evidence that at least one of them matters given all columns outside it. Where the
/// data cannot tell which of several clusters matters, it is their union.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type ClusterEvidence internal (columnOf: int -> int, verdict: Verdict, located: CredibleSet option) =
    let features = Array.map columnOf verdict.Slots

    let lead =
        columnOf (located |> Option.fold (fun _ set -> set.Lead) verdict.Test.Lead)

    let credibleSet =
        located |> Option.fold (fun _ set -> Array.map columnOf set.Slots) [||]

    let effect = located |> Option.map _.Effect

    /// Its columns, counted from 0, in their order.
    member _.Features: int[] = Array.copy features

    /// The column with the strongest evidence. It need not be the one that matters.
    member _.Lead: int = lead

    /// 1 if the response, or the hazard, rises with the lead, and −1 if it falls. 0 if other columns determine the whole
    /// cluster.
    member _.Direction: int =
        effect |> Option.fold (fun _ size -> sign size.Estimate) verdict.Test.Direction

    /// The p-value of the hypothesis that none of its columns matters.
    member _.PValue: float = verdict.Test.PValue

    /// The p-value over the cluster's weight, which is what the threshold applies to.
    member _.WeightedPValue: float = verdict.Weighted

    /// Whether the cluster is a discovery.
    member _.IsDiscovery: bool = effect.IsSome

    /// The posterior probability that at least one of its columns has an effect.
    member _.Probability: float = verdict.Probability

    /// For a discovery: the fewest columns that hold the one with the effect at 95%, from the likeliest down. They may lie
    /// outside the cluster. It is empty for other clusters.
    member _.CredibleSet: int[] = Array.copy credibleSet

    /// For a discovery: the lead's coefficient if the effect is the lead's, in the data's units and on the scale of the link.
    member _.Effect: CredibleInterval option = effect

    member internal _.Printed: string =
        $"column {lead}, in a cluster of {features.Length}: p = {Summary.rough verdict.Test.PValue}"

    /// A short summary.
    override this.ToString() : string = this.Printed
