/// Random settings, each with its prior as plain atoms.
[<AutoOpen>]
module Slope.Core.Tests.Theory.Cases

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

let oneThread = { Control.Default with Threads = 1 }
let constant value = Prior.constant value |> ok
let uniform low high = Prior.uniform low high |> ok

let setting epsilon delta sigma prior =
    Setting.create epsilon delta sigma prior |> ok

let penalty lambda shape = Penalty.create lambda shape |> ok

let twoLevels lambda ratio split =
    penalty lambda (Shape.TwoLevel(ratio, Split.Fraction split))

let predict setting penalty =
    Prediction.ofPenalty setting penalty |> ok

let logBetween low high =
    between (log low) (log high) |> Gen.map exp

let atMost (bound: float) (value: float) =
    Expect.isLessThanOrEqual value bound "the bound holds"

let refused (words: string) (outcome: Result<'T, SlopeError>) =
    match outcome with
    | Error error -> Expect.stringContains error.Message words "the reason"
    | Ok _ -> failtest $"Expected an error about '{words}'"

let uniformAtoms low high =
    Plain.nodes 12 low high
    |> Array.map (fun (value, weight) -> value, weight / (high - low))

let private normalAtoms mean deviation =
    Plain.nodes 40 -8.0 8.0
    |> Array.map (fun (z, weight) -> mean + deviation * z, weight * Plain.pdf z)

/// Every kind of prior, of either sign.
let priors =
    gen {
        let! first = between 0.3 6.0
        let! second = between -6.0 -0.3
        let! share = between 0.02 0.98
        let atoms = [| first, share; second, 1.0 - share |]
        let sample = Array.init 40 (fun i -> second + 0.37 + first * sin (float i))

        return!
            Gen.elements
                [
                    constant second, [| second, 1.0 |]
                    ok (Prior.atoms atoms), atoms
                    uniform second first, uniformAtoms second first
                    uniform first (first + share * share), uniformAtoms first (first + share * share)
                    ok (Prior.normal second (3.0 * share)), normalAtoms second (3.0 * share)
                    ok (Prior.sample sample), sample |> Array.map (fun value -> value, 0.025)
                ]
    }

let regimes =
    Gen.zip
        (Gen.frequency [ 6, between 0.02 0.98; 2, logBetween 1e-4 0.02; 1, Gen.constant 1.0 ])
        (Gen.frequency
            [
                6, between 0.1 1.0
                2, between 1.0 4.0
                1, logBetween 0.01 0.1
                1, Gen.constant 1.0
            ])

let settings =
    Gen.map3
        (fun (epsilon, delta) sigma (prior, atoms) -> setting epsilon delta sigma prior, atoms)
        regimes
        (between 0.4 2.0)
        priors

/// 2-level penalties, some of them with λ₂ = 0.
let penalties =
    Gen.map3 twoLevels (logBetween 0.05 8.0) (between -0.1 0.99 |> Gen.map (max 0.0)) (logBetween 0.002 0.95)
