namespace Slope.Core.Theory

open System
open Slope.Core
open Slope.Core.Numerics

/// The coefficients through which the columns enter the state evolution and the calibration:
///
///     τ² = NoiseGain·σ² + τ²·F/Delta        λ = α·τ·Calibration
///
/// They depend on the divergence d = E η′. For independent columns they are 1, δ and 1 − d/δ. For a spectrum these are
/// the equations of vector AMP (Rangan, Schniter and Fletcher, 2019), rearranged into the paper's form.
[<Struct>]
type internal EvolutionCoefficients =
    {
        NoiseGain: float
        Delta: float
        Calibration: float
    }

/// The distribution of the eigenvalues of the columns' correlation matrix, which is all that the theory needs of them.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Spectrum internal (positive: (float * float)[]) =
    /// The largest log(1/γ) that is tried, where γ is vector AMP's precision. Every nonzero eigenvalue is then far
    /// above γ.
    [<Literal>]
    let LargestLog = 60.0

    /// Below this divergence, the coefficients take their limits at d = 0.
    [<Literal>]
    let MinDivergence = 1e-30

    /// Newton's method for log(1/γ) ends after a step this short.
    [<Literal>]
    let LastStep = 1e-7

    /// A rank within this fraction of p counts as full.
    [<Literal>]
    let FullRankTolerance = 1e-10

    let rankShare =
        match Array.sumBy snd positive with
        | share when share > 1.0 - FullRankTolerance -> 1.0
        | share -> share

    /// The eigenvalues e, condensed to a five-point Gauss rule in each bin of ratio √2. At any γ, that is enough to
    /// give the mean of e/(e + γ) to about 1e-11.
    let values, shares =
        AtomTable.Merge positive
        |> Array.groupBy (fun (value, _) -> floor (2.0 * Math.Log2 value))
        |> Array.collect (snd >> Quadrature.condense)
        |> Array.unzip

    /// Solves d = Σ share·e·t/(1 + e·t) for t = 1/γ. The log odds log(d/(rank − d)) are nearly linear in log t, so
    /// Newton's method needs few steps on that scale.
    let inverseGamma (divergence: float) : float =
        let target = log (divergence / (rankShare - divergence))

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
        exp (Roots.newton LastStep LargestLog newtonStep (log divergence, LargestLog) start)

    /// The coefficients at t = 1/γ. With w = e/(1 + e·t) and v = 1/(1 + e·t), the state evolution is
    ///
    ///     τ² = a·σ² + b·τ²·(F − d²),    a = mean(w·v)/mean(w)²,    b = var(w)/(mean(w)·mean(v))²
    ///
    /// This form stays accurate as d → 0 and as d → 1.
    let coefficientsAt (t: float) : EvolutionCoefficients =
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

    let atFullRank = coefficientsAt (exp LargestLog)

    /// The positive eigenvalues from the largest down, each with the fraction of all p that it stands for. The rest are
    /// 0.
    member _.Eigenvalues: (float * float)[] = Array.copy positive

    /// The rank over p. A fit has fewer degrees of freedom per feature than this.
    member _.RankShare: float = rankShare

    /// The coefficients at a divergence d. No penalty has d above the rank over p. The calibration is continued there
    /// with negative values, so that a root search sees which way to go.
    member internal _.Coefficients(divergence: float) : EvolutionCoefficients =
        if divergence < rankShare then
            coefficientsAt (
                if divergence > MinDivergence then
                    inverseGamma divergence
                else
                    0.0
            )
        elif rankShare = 1.0 then
            atFullRank
        else
            { atFullRank with
                Calibration = 1.0 - divergence / rankShare
            }

    member internal _.Printed: string =
        $"largest eigenvalue {Summary.number (fst positive[0])}, rank {Summary.percent rankShare} of the features"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds spectra.
[<RequireQualifiedAccess>]
module Spectrum =
    /// An eigenvalue below this fraction of the largest is zero up to rounding.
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
