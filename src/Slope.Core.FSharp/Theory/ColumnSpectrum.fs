/// The spectrum of standardized columns Z. ZᵀZ/n and ZZᵀ/n have the same positive eigenvalues, so the smaller serves.
module internal Slope.Core.Theory.ColumnSpectrum

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses

/// Up to this size the eigenvalues are exact. Their cost grows with its cube.
[<Literal>]
let MostExact = 2500

[<Literal>]
let private LanczosSteps = 80

/// The random vectors of an estimate hold about this many entries together, which sets its error.
[<Literal>]
let private ProbedEntries = 60_000

/// Two runs of Lanczos that agree on an eigenvalue to this share have found it.
[<Literal>]
let private Agreement = 1e-7

/// An eigenvalue that seems to come fewer times than this comes once.
[<Literal>]
let private Repeated = 2.5

let private isWide (design: DesignMatrix) : bool = design.Views.Length > design.Store.Rows

let size (design: DesignMatrix) : int =
    min design.Views.Length design.Store.Rows

/// The product with the smaller matrix.
let private multiplier (design: DesignMatrix) : float[] -> float[] =
    let slots = Array.init design.Views.Length id

    if isWide design then
        DesignMatrix.correlations design slots >> DesignMatrix.image design slots
    else
        DesignMatrix.image design slots >> DesignMatrix.correlations design slots

let exact (control: Control) (design: DesignMatrix) : Spectrum =
    let count = size design
    let multiply = multiplier design

    // Blocks of dense columns are multiplied about ten times as fast as one vector is.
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

/// Stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017). The few large eigenvalues hold much of the trace, and
/// their random weights would hold most of the error. So each one that every run finds is counted once, and the others
/// are scaled to the trace that is left.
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

    let isSingle (rank: int) : bool =
        rules
        |> Array.forall (fun rule ->
            rank < rule.Length - 1
            && abs (fst rule[rank] / fst (Array.get rules[0] rank) - 1.0) <= Agreement)
        && float count * (rules |> Array.averageBy (fun rule -> snd rule[rank])) < Repeated

    let found = Seq.initInfinite id |> Seq.find (isSingle >> not)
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
