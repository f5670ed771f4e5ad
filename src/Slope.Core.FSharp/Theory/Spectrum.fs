namespace Slope.Core.Theory

open System
open Slope.Core
open Slope.Core.Numerics

/// How the columns enter the theory, at some degrees of freedom per feature d = E η′:
///
///     τ² = NoiseGain·σ² + τ²·F/Delta        λ = α·τ·Calibration
///
/// Independent columns have 1, δ and 1 − d/δ. For a spectrum these are the equations of vector AMP (Rangan, Schniter
/// and Fletcher, 2019), rearranged into the paper's form.
[<Struct>]
type internal Coupling =
    {
        NoiseGain: float
        Delta: float
        Calibration: float
    }

/// The distribution of the eigenvalues of the columns' correlation matrix, which is all that the theory needs of them.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Spectrum internal (positive: (float * float)[]) =
    /// 1/γ is sought up to e to this power, where every eigenvalue that is not rounding is far above γ.
    [<Literal>]
    let LargestLog = 60.0

    /// Below this d the coupling is its limit at 0.
    [<Literal>]
    let LeastFreedom = 1e-30

    /// Newton's method for log(1/γ) ends after a step this short.
    [<Literal>]
    let LastStep = 1e-7

    /// A rank this close to p is full but for rounding.
    [<Literal>]
    let Full = 1e-10

    let rankShare =
        match Array.sumBy snd positive with
        | share when share > 1.0 - Full -> 1.0
        | share -> share

    /// Five nodes for each half octave give the mean of e/(e + γ) to about 1e-11, at any γ.
    let values, shares =
        AtomTable.Merge positive
        |> Array.groupBy (fun (value, _) -> floor (2.0 * Math.Log2 value))
        |> Array.collect (snd >> Quadrature.condense)
        |> Array.unzip

    /// With t = 1/γ, d = Σ share·e·t/(1 + e·t) is concave and rising in t. In the odds d/(rank − d) it is nearly linear,
    /// so bracketed Newton steps on their logarithms are few.
    let inverseGamma (freedom: float) : float =
        let target = log (freedom / (rankShare - freedom))

        let newtonStep (logT: float) : float =
            let t = exp logT
            let mutable used, spare, slope = 0.0, 0.0, 0.0

            for i in 0 .. values.Length - 1 do
                let rest = 1.0 / (1.0 + values[i] * t)
                used <- used + shares[i] * values[i] * t * rest
                spare <- spare + shares[i] * rest
                slope <- slope + shares[i] * values[i] * t * rest * rest

            (target - log (used / spare)) / (slope / used + slope / spare)

        let start = min LargestLog (target + log rankShare)
        exp (Roots.newton LastStep LargestLog newtonStep (log freedom, LargestLog) start)

    /// In terms of w = e/(1 + e·t) and v = 1/(1 + e·t), which keep their digits at d → 0 and at d → 1:
    /// τ² = a·σ² + b·τ²·(F − d²), with a = mean(w·v)/mean(w)² and b = var(w)/(mean(w)·mean(v))².
    let couplingAt (t: float) : Coupling =
        let zeros = 1.0 - rankShare
        let mutable meanW, meanV, cross = 0.0, zeros, 0.0

        for i in 0 .. values.Length - 1 do
            let v = 1.0 / (1.0 + values[i] * t)
            meanW <- meanW + shares[i] * values[i] * v
            meanV <- meanV + shares[i] * v
            cross <- cross + shares[i] * values[i] * v * v

        let mutable variance = zeros * meanW * meanW

        for i in 0 .. values.Length - 1 do
            // w − mean(w) = v·(e·mean(v) − mean(w)), as t·mean(w) + mean(v) = 1.
            variance <-
                variance
                + shares[i] * pown ((values[i] * meanV - meanW) / (1.0 + values[i] * t)) 2

        let b = variance / pown (meanW * meanV) 2
        let square = pown (t * meanW) 2

        {
            NoiseGain = cross / (meanW * meanW) / (1.0 + b * square)
            Delta = square + 1.0 / max b 1e-100
            Calibration = meanW / meanV
        }

    let saturated = couplingAt (exp LargestLog)

    /// The positive eigenvalues from the largest down, each with the share of the p that it stands for. The rest are 0.
    member _.Eigenvalues: (float * float)[] = Array.copy positive

    /// The rank over p. A fit has fewer degrees of freedom per feature than this.
    member _.RankShare: float = rankShare

    /// Beyond the rank no penalty exists. The calibration then goes on below 0, so that searches can find their way back.
    member internal _.Coupling(freedom: float) : Coupling =
        if freedom < rankShare then
            couplingAt (if freedom > LeastFreedom then inverseGamma freedom else 0.0)
        elif rankShare = 1.0 then
            saturated
        else
            { saturated with
                Calibration = 1.0 - freedom / rankShare
            }

    member internal _.Printed: string =
        $"largest eigenvalue {Summary.number (fst positive[0])}, rank {Summary.percent rankShare} of the features"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds spectra.
[<RequireQualifiedAccess>]
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Spectrum =
    /// An eigenvalue below this share of the largest is the rounding of a zero.
    [<Literal>]
    let private Rounding = 1e-14

    /// How far the mean of given eigenvalues may be from 1.
    [<Literal>]
    let private MeanTolerance = 1e-6

    /// From eigenvalues with their shares, which need not include the zeros.
    let internal ofShares (eigenvalues: (float * float)[]) : Spectrum =
        let floor = Rounding * fst (Array.maxBy fst eigenvalues)

        let positive =
            eigenvalues |> Array.filter (fun (value, share) -> value > floor && share > 0.0)

        Array.Sort(positive |> Array.map (fun (value, _) -> -value), positive)
        Spectrum positive

    /// From all p eigenvalues of a correlation matrix, zeros included.
    let ofEigenvalues (eigenvalues: float[]) : Result<Spectrum, SlopeError> =
        let mean = Array.sum eigenvalues / float eigenvalues.Length

        result {
            do!
                require
                    (abs (mean - 1.0) <= MeanTolerance)
                    "eigenvalues"
                    $"The eigenvalues of a correlation matrix, zeros included, have the mean 1, but these have {show mean}."

            do!
                eigenvalues
                |> requireEach (fun value -> value >= -MeanTolerance) "eigenvalues" (fun index ->
                    $"A correlation matrix has no negative eigenvalue, but one is {show eigenvalues[index]}.")

            return
                ofShares (
                    eigenvalues
                    |> Array.map (fun value -> value / mean, 1.0 / float eigenvalues.Length)
                )
        }

    /// The Marchenko–Pastur law: the spectrum of independent columns, with δ > 0 rows for each feature. At the eigenvalue
    /// e = 1 + 1/δ + 2·cos θ/√δ, the density in θ is (2/π)·sin² θ/e. Near δ = 1 it has a narrow dip at θ = π, where the
    /// substitution θ = u + sin u puts more nodes.
    let internal marchenkoPastur (delta: float) : Spectrum =
        let count = 20_000

        let node (index: int) : float * float =
            let even = System.Math.PI * (float index + 0.5) / float count
            let angle = even + sin even

            let value =
                pown (1.0 - 1.0 / sqrt delta) 2 + pown (2.0 * cos (0.5 * angle)) 2 / sqrt delta

            value, (1.0 + cos even) * pown (sin angle) 2 / value

        let nodes = Array.init count node
        let scale = min 1.0 delta / Array.sumBy snd nodes
        ofShares (nodes |> Array.map (fun (value, mass) -> value, mass * scale))
