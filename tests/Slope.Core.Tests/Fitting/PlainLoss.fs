/// Each family's mean loss, by its definition and up to a constant. Cox's takes quadratic time.
module Slope.Core.Tests.PlainLoss

open Slope.Core

/// The terms of the partial likelihood at one time: the weight of each, and each row's weight in its risk set.
let private riskSets ties (table: Plain.Table) (events: bool[]) time =
    let rows = Array.init events.Length id

    let isTied row =
        events[row] && table.Response[row] = time

    let tied = Array.filter isTied rows

    Array.init tied.Length (fun term ->
        let share row =
            if table.Response[row] < time then
                0.0
            elif isTied row && ties = TieMethod.Efron then
                1.0 - float term / float tied.Length
            else
                1.0

        Array.averageBy (Array.get table.Weights) tied, rows |> Array.map (fun row -> share row * table.Weights[row]))

let negativeLogPartial ties (table: Plain.Table) (events: bool[]) (linear: float[]) =
    let dead = Array.init events.Length id |> Array.filter (Array.get events)
    let risks = Array.map exp linear

    (dead
     |> Array.map (Array.get table.Response)
     |> Array.distinct
     |> Array.collect (riskSets ties table events)
     |> Array.sumBy (fun (weight, atRisk) -> weight * log (Plain.dot atRisk risks)))
    - (dead |> Array.sumBy (fun row -> table.Weights[row] * linear[row]))

let private ofRow family y eta =
    match family with
    | Family.Gaussian -> (y - eta) ** 2.0 / 2.0
    | Family.Binomial -> log (1.0 + exp eta) - y * eta
    | Family.Poisson -> exp eta - y * eta
    | Family.Gamma -> y * exp -eta + eta
    | Family.Tweedie p -> y * exp ((1.0 - p) * eta) / (p - 1.0) + exp ((2.0 - p) * eta) / (2.0 - p)
    | Family.NegativeBinomial theta -> (y + theta) * log (theta + exp eta) - y * eta
    | _ -> invalidArg (nameof family) "Its loss is not that of one number."

let mean family (table: Plain.Table) events linear =
    match family with
    | Family.Cox ties -> negativeLogPartial ties table events linear
    | _ -> Plain.dot table.Weights (Array.map2 (ofRow family) table.Response linear)
    / Array.sum table.Weights

/// The derivative of a function of a step, at 0, by central differences.
let slope (along: float -> float) = (along 1e-5 - along -1e-5) / 2e-5

let moved (point: float[]) (direction: float[]) step =
    Array.map2 (fun x d -> x + step * d) point direction
