namespace Slope.Core.Posterior

open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Inputs

/// Two classes under the logistic model. Given ωᵢ ~ PG(countᵢ, log-oddsᵢ), row i is a normal observation
/// countᵢ·(yᵢ − ½)/ωᵢ of its log-odds, with the precision ωᵢ (Polson, Scott and Windle, 2013). The log-odds are
/// offsetᵢ + scale·linearᵢ.
[<Sealed>]
type internal LogisticRows(classes: float[], counts: float[], offsets: float[], scale: float) =
    /// A row with a tiny weight can draw an ω that underflows.
    [<Literal>]
    let LeastPrecision = 1e-12

    let used = Data.usedRows counts
    let total = Array.sum counts

    let meansOf (linear: float[]) : float[] =
        Array.map2 (fun offset value -> 1.0 / (1.0 + exp -(offset + scale * value))) offsets linear

    /// The variance of the number of cases.
    let variance (means: float[]) : float =
        Vectors.dot counts (means |> Array.map (fun mean -> mean * (1.0 - mean)))

    interface IRowModel with
        [<MethodImpl(Lanes.Hot)>]
        member _.Update(random, linear, working, precisions) =
            for row in used do
                let omega =
                    max LeastPrecision (Variates.polyaGamma random counts[row] (offsets[row] + scale * linear[row]))

                working[row] <- (counts[row] * (classes[row] - 0.5) / omega - offsets[row]) / scale
                precisions[row] <- omega * scale * scale

        member _.Moments(_, linear) =
            let means = meansOf linear
            struct (means, variance means / total)

        member _.Information linear =
            scale * scale * variance (meansOf linear)

module internal LogisticRows =
    /// Whole weights count rows, as in a fit. Others are scaled to a mean of 1.
    let response (weights: float[]) (kept: KeptBasis) (data: Data) : Response =
        let observations = float (Data.sampleSize data)
        let share = Vectors.dot weights data.Y
        let scale = 1.0 / sqrt (share * (1.0 - share))
        let given = data.RowOffsets |> Option.defaultValue (Array.zeroCreate weights.Length)
        // The chains then start near the null model.
        let shift = log (share / (1.0 - share)) - Vectors.dot weights given

        let counts, offsets =
            Array.map ((*) observations) weights, Array.map ((+) shift) given

        {
            Unit = scale
            Observations = observations
            KeptFit = Array.zeroCreate kept.Vectors.Length
            NewModel = fun () -> LogisticRows(data.Y, counts, offsets, scale)
        }
