/// The eigenvalues of the correlation matrix of standardized columns Z. ZᵀZ/n and ZZᵀ/n have the same positive
/// eigenvalues, so the smaller of the two is used.
module internal Slope.Core.Theory.ColumnSpectrum

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses

/// Up to this size the eigenvalues are exact. Their cost grows with its cube.
[<Literal>]
let MaxExact = 2500

[<Literal>]
let private LanczosSteps = 80

/// The random probe vectors of an estimate have about this many entries in all, which sets its Monte Carlo error.
[<Literal>]
let private ProbedEntries = 60_000

/// An eigenvalue has converged if all Lanczos runs agree on it to this relative tolerance.
[<Literal>]
let private Agreement = 1e-7

/// An eigenvalue whose estimated multiplicity is below this is taken to be simple.
[<Literal>]
let private MaxSimpleMultiplicity = 2.5

let private isWide (design: DesignMatrix) : bool = design.Views.Length > design.Store.Rows

let size (design: DesignMatrix) : int =
    min design.Views.Length design.Store.Rows

/// Multiplies a vector by the smaller of ZᵀZ/n and ZZᵀ/n.
let private multiplier (design: DesignMatrix) : float[] -> float[] =
    let slots = Array.init design.Views.Length id

    if isWide design then
        DesignMatrix.correlations design slots >> DesignMatrix.product design slots
    else
        DesignMatrix.product design slots >> DesignMatrix.correlations design slots

/// All eigenvalues, by Householder's reduction. Centred columns have a rank of at most n − 1.
let exact (control: Control) (design: DesignMatrix) : Spectrum =
    let count = size design
    let multiply = multiplier design

    // The blocked Gram product is about ten times as fast as products with single vectors, so those pay only for very
    // sparse columns.
    let gram =
        if 10.0 * design.Store.Cost < float design.Store.Rows then
            Workers.init (Workers.during 0.0 0.4 control) count (fun row ->
                multiply (Array.init count (fun other -> if other = row then 1.0 else 0.0)))
        elif isWide design then
            Gram.ofRows control.Cancellation design
        else
            Gram.compute control.Cancellation design

    control.Progress 0.4

    Tridiagonal.reduce control.Cancellation count gram
    |> Tridiagonal.eigenvalues
    |> Array.truncate (design.Store.Rows - 1)
    |> Array.map (fun (value, _) -> value, 1.0 / float design.Views.Length)
    |> Spectrum.ofShares

/// Stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017). A few large eigenvalues make up much of the trace, and
/// their random weights would cause most of the error. So each simple eigenvalue that has converged gets its exact
/// weight 1/p, and the others are rescaled to the remaining trace.
let estimate (control: Control) (design: DesignMatrix) : Spectrum =
    let count, features = size design, float design.Views.Length
    let multiply = multiplier design

    let rules =
        Workers.init control (Math.Clamp(ProbedEntries / count, 4, 32)) (fun probe ->
            let random = SeededRandom.stream 1 probe

            let step (vector: float[]) : float[] =
                control.Cancellation.ThrowIfCancellationRequested()
                multiply vector

            Array.init count (fun _ -> (float (2 * random.Next 2) - 1.0) / sqrt (float count))
            |> Tridiagonal.lanczos LanczosSteps step
            |> Tridiagonal.eigenvalues)

    let isSimple (rank: int) : bool =
        rules
        |> Array.forall (fun rule ->
            rank < rule.Length - 1
            && abs (fst rule[rank] / fst (Array.get rules[0] rank) - 1.0) <= Agreement)
        && float count * (rules |> Array.averageBy (fun rule -> snd rule[rank])) < MaxSimpleMultiplicity

    let found = Seq.initInfinite id |> Seq.find (isSimple >> not)
    let large = rules[0] |> Array.take found |> Array.map fst
    let rest = rules |> Array.collect (Array.skip found)
    let toCount = float (count - found) / Array.sumBy snd rest
    let trace = toCount * (rest |> Array.sumBy (fun (value, weight) -> value * weight))

    let toTrace =
        if trace > Agreement then
            (features - Array.sum large) / trace
        else
            0.0

    rest
    |> Array.map (fun (value, weight) -> value * toTrace, weight * toCount / features)
    |> Array.append (large |> Array.map (fun value -> value, 1.0 / features))
    |> Spectrum.ofShares
