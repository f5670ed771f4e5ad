/// The eigenvalues of the correlation matrix of standardized columns Z. ZᵀZ/n and ZZᵀ/n have the same positive
/// eigenvalues, so the smaller of the two is used. Z has the penalized columns, less their projections on the kept ones.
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

let private isWide (design: DesignMatrix) : bool =
    design.PenalizedSlots > design.Store.Rows

let size (design: DesignMatrix) : int =
    min design.PenalizedSlots design.Store.Rows

/// Multiplies a vector by the smaller of ZᵀZ/n and ZZᵀ/n.
let private multiplier (kept: float[][]) (design: DesignMatrix) : float[] -> float[] =
    let slots = Array.init design.PenalizedSlots id
    let project = KeptBasis.residual design.Weights kept

    if isWide design then
        project
        >> DesignMatrix.correlations design slots
        >> DesignMatrix.product design slots
        >> project
    else
        DesignMatrix.product design slots
        >> project
        >> DesignMatrix.correlations design slots

/// The smaller of the two matrices, by a blocked product of the columns themselves. Each kept vector u of unit length
/// is then projected out: XᵀX loses ccᵀ with c = Xᵀu, and G = XXᵀ loses ugᵀ + guᵀ with g = Gu − (uᵀGu/2)·u.
let private blockedGram (control: Control) (kept: float[][]) (design: DesignMatrix) : float[][] =
    let slots = Array.init design.PenalizedSlots id

    let penalized =
        { DesignMatrix.restrictedTo slots design with
            Threads = Workers.threads control
        }

    let gram =
        (if isWide design then Gram.ofRows else Gram.compute) control.Cancellation penalized
        |> Array.take (size design)

    let subtract (left: float[]) (right: float[]) : unit =
        for row in 0 .. gram.Length - 1 do
            Kernels.addScaled -left[row] (ReadOnlySpan right) 0.0 (Span(gram[row], 0, right.Length))

    for vector in kept do
        if isWide design then
            let unit = Vectors.times (Array.map sqrt design.Weights) vector
            let image = gram |> Array.map (fun row -> Vectors.dot row[.. unit.Length - 1] unit)
            let shifted = Vectors.plus (-0.5 * Vectors.dot unit image) unit image
            subtract unit shifted
            subtract shifted unit
        else
            let covariances = DesignMatrix.correlations design slots vector
            subtract covariances covariances

    gram

/// All eigenvalues, by Householder's reduction. Centring and each kept vector take one from the rank of at most n.
let exact (control: Control) (kept: float[][]) (design: DesignMatrix) : Spectrum =
    let count = size design
    let multiply = multiplier kept design

    // The blocked Gram product is about ten times as fast as products with single vectors, so those pay only for very
    // sparse columns.
    let gram =
        if 10.0 * design.Store.Cost < float design.Store.Rows then
            Workers.init (Workers.during 0.0 0.4 control) count (fun row ->
                multiply (Array.init count (fun other -> if other = row then 1.0 else 0.0)))
        else
            blockedGram control kept design

    control.Progress 0.4

    Tridiagonal.reduce control.Cancellation count gram
    |> Tridiagonal.eigenvalues
    |> Array.truncate (design.Store.Rows - 1 - kept.Length)
    |> Array.map (fun (value, _) -> value, 1.0 / float design.PenalizedSlots)
    |> Spectrum.ofShares

/// The mean variance of the columns of Z, which is the mean eigenvalue. It is 1 if no column is kept.
let meanVariance (kept: float[][]) (design: DesignMatrix) : float =
    let explained =
        kept
        |> Array.map (DesignMatrix.correlations design (Array.init design.PenalizedSlots id))
        |> Array.sumBy (fun covariances -> Vectors.dot covariances covariances)

    1.0 - explained / float design.PenalizedSlots

/// Stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017). A few large eigenvalues make up much of the trace, and
/// their random weights would cause most of the error. So each simple eigenvalue that has converged gets its exact
/// weight 1/p, and the others are rescaled to the remaining trace.
let estimate (control: Control) (kept: float[][]) (design: DesignMatrix) : Spectrum =
    let count, features = size design, float design.PenalizedSlots
    let multiply = multiplier kept design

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
            (features * meanVariance kept design - Array.sum large) / trace
        else
            0.0

    rest
    |> Array.map (fun (value, weight) -> value * toTrace, weight * toCount / features)
    |> Array.append (large |> Array.map (fun value -> value, 1.0 / features))
    |> Spectrum.ofShares
