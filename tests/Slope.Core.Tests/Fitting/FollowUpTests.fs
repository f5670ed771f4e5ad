/// Strata and late entry, against sums over the risk sets as they are defined.
module Slope.Core.Tests.FollowUpTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.CrossValidation
open Slope.Core.Families
open Slope.Core.Inputs

/// Whole times make many ties, among the events and with the entries.
let private draw seed =
    let random = Random(seed)
    let rows = 4 + random.Next 40

    let entries =
        Array.init rows (fun row -> if row < 2 then 0.0 else float (random.Next 6))

    {
        Entries = entries
        Times =
            entries
            |> Array.mapi (fun row entry -> entry + float (1 + (if row < 2 then row else random.Next 6)))
        Events = Array.init rows (fun row -> row < 2 || random.Next 3 > 0)
        Strata = Array.init rows (fun row -> if row < 2 then 0 else random.Next 3)
    },
    Array.init rows (fun _ -> 0.2 + random.NextDouble()),
    Array.init rows (fun _ -> float (random.Next 12) / 4.0)

let private rowsWhere (followUp: FollowUp) holds =
    Array.init followUp.Times.Length id |> Array.filter holds

let private atRisk (followUp: FollowUp) event =
    rowsWhere followUp (fun row ->
        followUp.Strata[row] = followUp.Strata[event]
        && followUp.Entries[row] < followUp.Times[event]
        && followUp.Times[event] <= followUp.Times[row])

let private plainLoss ties (followUp: FollowUp) (weights: float[]) (linear: float[]) =
    let risk = Array.sumBy (fun row -> weights[row] * exp linear[row])

    rowsWhere followUp (Array.get followUp.Events)
    |> Array.groupBy (fun row -> followUp.Strata[row], followUp.Times[row])
    |> Array.sumBy (fun (_, tied) ->
        let logRisk term =
            let share =
                if ties = TieMethod.Efron then
                    float term / float tied.Length
                else
                    0.0

            log (risk (atRisk followUp tied[0]) - share * risk tied)

        Array.sumBy (Array.get weights) tied
        * Array.averageBy logRisk [| 0 .. tied.Length - 1 |]
        - Array.sumBy (fun row -> weights[row] * linear[row]) tied)

[<Tests>]
let tests =
    testList
        "Follow-up"
        [
            for ties in [ TieMethod.Efron; TieMethod.Breslow ] do
                property $"{ties}'s likelihood changes as the plain sum does" (Gen.choose (0, 1_000_000))
                <| fun seed ->
                    let followUp, weights, linear = draw seed

                    let likelihood: ILikelihood =
                        PartialLikelihood(RiskSets.create ties followUp weights)

                    let zeros = Array.zeroCreate linear.Length

                    let lossAt point =
                        likelihood.MoveTo(point, Array.copy zeros)

                    let plain = plainLoss ties followUp weights
                    near 1e-10 (plain linear - plain zeros) (lossAt linear - lossAt zeros)

            property "the concordance counts the pairs of each risk set" (Gen.choose (0, 1_000_000))
            <| fun seed ->
                let followUp, weights, risks = draw seed

                let pairs =
                    [
                        for event in rowsWhere followUp (Array.get followUp.Events) do
                            for other in atRisk followUp event do
                                if followUp.Times[other] > followUp.Times[event] || not followUp.Events[other] then
                                    weights[event] * weights[other],
                                    0.5 + 0.5 * float (compare risks[event] risks[other])
                    ]

                near
                    1e-12
                    (List.sumBy (fun (weight, score) -> weight * score) pairs / List.sumBy fst pairs)
                    (Concordance.score followUp weights risks)
        ]
