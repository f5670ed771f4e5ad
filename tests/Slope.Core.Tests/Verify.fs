/// Seeded properties, and the assertions that the tests share.
[<AutoOpen>]
module Slope.Core.Tests.Verify

open System
open Expecto
open FsCheck
open FsCheck.FSharp

let private setting name fallback =
    match Environment.GetEnvironmentVariable name with
    | null -> fallback
    | text -> int text

let private seed = setting "SLOPE_SEED" 1
let private count = setting "SLOPE_COUNT" 100

/// A property that runs on `share` times SLOPE_COUNT cases, drawn from SLOPE_SEED.
let propertyAt (share: float) name (cases: Gen<'T>) (check: 'T -> unit) =
    let config =
        { FsCheckConfig.defaultConfig with
            maxTest = max 1 (int (share * float count))
            replay = Some(uint64 seed, 0x9E3779B97F4A7C15UL, None)
        }

    let repeat = $"To repeat: tests/verify {seed} {count} \"{name}\""
    testPropertyWithConfig config name (Prop.forAll (Arb.fromGen cases) check |> Prop.label repeat)

let property name cases check = propertyAt 1.0 name cases check

let between (low: float) (high: float) =
    Gen.choose (0, 1_000_000)
    |> Gen.map (fun step -> low + (high - low) * float step / 1e6)

let ok (outcome: Result<'T, 'Error>) =
    match outcome with
    | Ok value -> value
    | Error error -> failtest $"Expected a value, but got %A{error}"

let near (tolerance: float) (expected: float) (actual: float) =
    if not (abs (actual - expected) <= tolerance) then
        failtest $"Expected {expected} within {tolerance}, but got {actual}"

let nearRelative tolerance expected actual =
    near (tolerance * abs expected) expected actual

let allNear tolerance (expected: float[]) (actual: float[]) =
    Expect.equal actual.Length expected.Length "length"
    Array.iter2 (near tolerance) expected actual
