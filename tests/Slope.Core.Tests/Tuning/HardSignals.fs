/// Random problems whose signal a search can miss.
module Slope.Core.Tests.HardSignals

open System
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Problems

type Signal =
    | Nothing
    /// The first few features, each with an effect of the noise's size.
    | Sparse of count: int
    /// Half of the features, with equal effects.
    | Tied
    /// The difference of two columns that agree to this many digits, beside a plain effect or alone.
    | Contrast of digits: float * plain: float
    /// One effect that is this many factors of ten above two others.
    | Dominant of decades: float
    /// Columns that are nonzero in a few rows, with large effects.
    | Rare

type Problem =
    {
        Seed: int
        Rows: int
        Features: int
        Family: Family
        Signal: Signal
        Noise: float
    }

let table problem : Plain.Table =
    let random = Random problem.Seed
    let normal () = Normal.Sample(random, 0.0, 1.0)

    let column _ =
        Array.init problem.Rows (fun _ -> normal ())

    let columns = Array.init problem.Features column

    let sum (effects: float list) =
        Array.init problem.Rows (fun row -> effects |> List.mapi (fun j b -> b * columns[j][row]) |> List.sum)

    let linear =
        match problem.Signal with
        | Nothing -> sum []
        | Sparse count -> sum (List.replicate count 1.0)
        | Tied -> sum (List.replicate (problem.Features / 2) (2.0 / sqrt (float problem.Features)))
        | Dominant decades -> sum [ 10.0 ** decades; 1.0; 1.0 ]
        | Contrast(digits, plain) ->
            columns[1] <- Array.map2 (fun x e -> x + e / 10.0 ** digits) columns[0] columns[1]
            sum [ 10.0 ** digits; -(10.0 ** digits); plain ]
        | Rare ->
            for j in 0 .. problem.Features / 2 do
                let rows = Array.init (random.Next(1, 6)) (fun _ -> random.Next problem.Rows)
                columns[j] <- Array.init problem.Rows (fun row -> if Array.contains row rows then 1.0 else 0.0)

            sum [ 3.0; -3.0; 2.0 ]

    let respond eta =
        match problem.Family with
        | Family.Gaussian -> eta + problem.Noise * normal ()
        | Family.Binomial -> float (Bernoulli.Sample(random, 1.0 / (1.0 + exp (-eta / problem.Noise))))
        | Family.Poisson -> float (Poisson.Sample(random, exp (0.5 + 0.5 * eta)))
        | _ -> float (Categorical.Sample(random, [| exp eta; 1.0; exp -eta |]))

    {
        Columns = columns
        Response = Array.map respond linear
        Weights = Array.create problem.Rows 1.0
        Offsets = None
    }

let settings problem =
    { FitSettings.Default with
        Family = problem.Family
    }

/// Problems with rows in a range, and from a tenth to three times as many features.
let problems (leastRows, mostRows) =
    gen {
        let! seed = Gen.choose (0, 1_000_000)
        let! rows = Gen.choose (leastRows, mostRows)
        let! width = Gen.elements [ 0.1; 0.3; 0.5; 0.7; 0.8; 1.0; 1.5; 3.0 ]

        let! family =
            Gen.frequency
                [
                    6, Gen.constant Family.Gaussian
                    2, Gen.elements [ Family.Binomial; Family.Binomial; Family.Poisson; Family.Multinomial ]
                ]

        let contrast =
            Gen.map2 (fun digits plain -> Contrast(digits, plain)) (between 0.5 3.0) (Gen.elements [ 0.0; 1.0 ])

        let! signal =
            Gen.frequency
                [
                    3, contrast
                    (if family = Family.Gaussian then 2 else 0), Gen.map Dominant (between 2.0 6.0)
                    4, Gen.elements [ Nothing; Rare; Rare; Tied; Sparse 3 ]
                ]

        let! noise = Gen.elements [ 0.15; 0.5; 1.0 ]

        return
            {
                Seed = seed
                Rows = rows
                Features = max 4 (int (width * float rows))
                Family = family
                Signal = signal
                Noise = noise
            }
    }
