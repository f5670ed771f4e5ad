/// Random fitting problems of every form, with the awkward columns that real data has.
module Slope.Core.Tests.Cases

open System
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Problems
open Slope.Core.Solvers
open Slope.Core.Tests.Plain

type Columns =
    | Normal of correlation: float
    /// Zeros and ones, with copies and constants among them.
    | Binary
    /// Far from the origin, in units that differ.
    | Shifted

type Case =
    {
        Seed: int
        Rows: int
        Features: int
        Columns: Columns
        Weighted: bool
        WithOffsets: bool
        Settings: FitSettings
        Shape: Shape
        /// The strength, as a share of the largest.
        Share: float
    }

let private features (random: Random) case =
    let draw value =
        Array.init case.Rows (fun _ -> value ())

    let normal () =
        draw (fun () -> Normal.Sample(random, 0.0, 1.0))

    match case.Columns with
    | Normal rho ->
        let next previous _ =
            Array.map2 (fun old fresh -> rho * old + sqrt (1.0 - rho * rho) * fresh) previous (normal ())

        Array.scan next (normal ()) [| 2 .. case.Features |]
    | Shifted ->
        Array.init case.Features (fun j -> normal () |> Array.map (fun x -> float (1 + j % 4) * (x + float (j % 3))))
    | Binary ->
        let fresh j =
            draw (fun () -> if j % 7 <> 6 && random.Next 3 = 0 then 1.0 else 0.0)
            |> Array.updateAt (j % 2) (if j % 7 = 6 then 0.0 else 1.0)

        let columns = Array.init case.Features fresh
        Array.init case.Features (fun j -> columns[if j % 4 = 3 then j - 2 else j])

let table case =
    let random = Random case.Seed
    let columns = features random case

    let b =
        Array.init case.Features (fun _ -> [| 0.0; 0.0; 1.0; -1.0; 0.4 |][random.Next 5])

    let signal =
        Array.transpose columns
        |> Array.map (fun row -> dot row b / sqrt (float case.Features) + Normal.Sample(random, 0.0, 0.5))

    let ranks =
        Array.init case.Rows id
        |> Array.sortBy (Array.get signal)
        |> Array.indexed
        |> Array.sortBy snd
        |> Array.map fst

    {
        Columns = columns
        Weights = Array.init case.Rows (fun _ -> if case.Weighted then float (random.Next(1, 4)) else 1.0)
        Offsets =
            if case.WithOffsets then
                Some(Array.init case.Rows (fun _ -> random.NextDouble()))
            else
                None
        Response =
            match case.Settings.Family with
            | Family.Gaussian -> signal
            | Family.Binomial -> ranks |> Array.map (fun rank -> float (2 * rank / case.Rows))
            | Family.Multinomial -> ranks |> Array.map (fun rank -> float (3 * rank / case.Rows))
            | Family.Gamma -> Array.map exp signal
            | Family.Cox _ -> ranks |> Array.map (fun rank -> float (rank / 3))
            | _ ->
                ranks
                |> Array.map (fun rank -> floor (exp (4.0 * float rank / float case.Rows)) - 1.0)
    }

let eventsOf case =
    Array.init case.Rows (fun row -> (row + case.Seed) % 4 <> 0)

let withEventsOf case data =
    if case.Settings.Family.IsCox then
        ok (Data.withEvents (eventsOf case) data)
    else
        data

let dataWith matrix (table: Table) =
    let plain =
        Data.create matrix table.Response
        |> Result.bind (Data.withWeights table.Weights)

    ok (
        table.Offsets
        |> Option.fold (fun data offsets -> Result.bind (Data.withOffsets offsets) data) plain
    )

let dense (table: Table) =
    dataWith (ok (Matrix.ofColumns table.Response.Length table.Columns)) table

let sparse (table: Table) =
    let entries =
        table.Columns |> Array.map (Array.indexed >> Array.filter (snd >> (<>) 0.0))

    let rows, values = Array.concat entries |> Array.unzip

    dataWith
        (ok (
            Matrix.ofSparseColumns
                table.Response.Length
                (entries |> Array.map Array.length |> Array.scan (+) 0)
                rows
                values
        ))
        table

let penalty case =
    let largest =
        ok (Regression.largestLambda case.Settings case.Shape (dense (table case)))

    ok (Penalty.create (case.Share * max largest 0.01) case.Shape)

let fitWith settings penalty data =
    ok (Regression.fit settings Control.Default penalty data)

let fails (words: string) outcome =
    match outcome with
    | Error(error: SlopeError) -> Expecto.Expect.stringContains error.Message words "message"
    | Ok _ -> Expecto.Tests.failtest $"Expected an error with '{words}'"

let private twoLevels features =
    Gen.zip (Gen.oneof [ between 0.0 1.0; Gen.elements [ 0.0; 0.03; 0.999; 1.0 ] ]) (Gen.choose (1, features))
    |> Gen.map (fun (ratio, top) -> Shape.TwoLevel(ratio, Split.Top top))

let private otherShapes =
    Gen.elements
        [
            Shape.Bh 0.1
            Shape.Gaussian(0.2, Some 60)
            Shape.Uniform
            Shape.Oscar(1.0, 0.3)
            Shape.Levels([ 1.0, Split.Top 2; 0.5, Split.Fraction 0.3 ], 0.1)
        ]

let private sometimes = Gen.elements [ true; false; false; false ]

/// Least squares with the default form.
let leastSquares =
    gen {
        let! seed = Gen.choose (0, 1_000_000)
        let! rows = Gen.choose (6, 45)
        let! features = Gen.frequency [ 3, Gen.choose (1, 50); 1, Gen.choose (100, 260) ]
        let! columns = Gen.elements [ Normal 0.0; Normal 0.6; Normal 0.99; Binary; Shifted ]
        let! shape = Gen.frequency [ 3, twoLevels features; 1, otherShapes ]
        let! decades = between -0.1 2.5

        return
            {
                Seed = seed
                Rows = rows
                Features = features
                Columns = columns
                Weighted = false
                WithOffsets = false
                Settings = FitSettings.Default
                Shape = shape
                Share = 10.0 ** -decades
            }
    }

/// Any family, in any form.
let anyForm =
    gen {
        let! case = leastSquares

        let! family =
            Gen.elements
                [
                    Family.Gaussian
                    Family.Gaussian
                    Family.Binomial
                    Family.Poisson
                    Family.Multinomial
                ]

        let! chosen = Gen.arrayOfLength 7 sometimes
        // One binary column may separate classes by itself, and then has no finite coefficient unless it is penalized.
        let mayKeep =
            case.Features > 1
            && (family = Family.Gaussian || (case.Columns = Normal 0.0 && case.Rows > 30))

        let settings =
            { FitSettings.Default with
                Family = family
                Intercept = not chosen[0]
                Standardize = not chosen[1]
                NonNegative = chosen[2]
                Keep = if chosen[3] && mayKeep then [ 1 ] else []
                Groups =
                    if chosen[4] then
                        Some(Array.init case.Features (fun j -> j * j % (1 + case.Features / 2)))
                    else
                        None
            }

        return
            { case with
                Settings = settings
                Weighted = chosen[5]
                WithOffsets = chosen[6] && family <> Family.Multinomial
            }
    }

/// A shape's first iteration at a strength, from some coefficients.
let internal subproblem (problem: Problem) shape =
    let smooth = problem.NewLoss()
    let regularizer = ok (Problem.regularizer problem shape)

    fun strength (coefficients: float[]) ->
        let loss = smooth.MoveTo coefficients
        let gradient = Array.zeroCreate coefficients.Length
        smooth.Gradient(ReadOnlySpan problem.Variables, Span gradient)

        {
            Model = smooth.Expand true
            IsQuadratic = smooth.IsQuadratic
            Regularizer = regularizer
            Lambda = strength
            Ridge = [||]
            Coefficients = coefficients
            Guess = [||]
            Gradient = gradient
            LastLambda = strength
            Loss = loss
            Objective = loss + strength * regularizer.Value coefficients
            Tolerance = 1e-6
            Iteration = 0
            Cancellation = Threading.CancellationToken.None
        }

let internal specOf settings tuning =
    CrossValidation.TuningSpec.Of(Ridges.Given [], settings, tuning)

let internal planOf (spec: CrossValidation.TuningSpec) data =
    ok (
        CrossValidation.Plan.check spec data
        |> Result.bind (CrossValidation.Plan.create spec.Model Control.Default data)
    )
