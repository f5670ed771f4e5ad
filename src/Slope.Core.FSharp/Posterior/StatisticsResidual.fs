namespace Slope.Core.Posterior

open System
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

module internal PanelNoise =
    /// n times the variance of r − R·b in each block, given the variance that each block explains. It is 1 from the study's
    /// own rows. The panel's m rows give R with an error, which adds n/m times the variance of the effects that act through it.
    let ofBlocks (statistics: Marginals) (panelRows: int) (explained: float[]) : float[] =
        let total, ratio =
            Array.sum explained, float statistics.SampleSize / float panelRows

        explained
        |> Array.map (fun own -> 1.0 + ratio * (own + statistics.Between * (total - own)))

/// The likelihood of summary statistics: r is normal around R·b, with the covariance R·noise/n (Zhu and Stephens, 2017).
/// The noise is set from the coefficients once in each iteration, so the chain is an approximate one. It holds each block's
/// part of the linear predictor in the panel's rows, and then their sum.
[<Sealed>]
type internal StatisticsResidual(design: DesignMatrix, statistics: Marginals) =
    let rows, blocks = design.Store.Rows, statistics.BlockCount
    let shared, within = statistics.Shared, statistics.Within

    let parts, saved =
        Array.zeroCreate<float>((blocks + 1) * rows), Array.zeroCreate<float>((blocks + 1) * rows)

    let values, savedValues =
        Array.zeroCreate<float> design.Views.Length, Array.zeroCreate<float> design.Views.Length

    let mutable noise = Array.create blocks 1.0
    let mutable explained = 0.0
    let one, number = [| 0 |], [| 0.0 |]

    let product (slot: int) (block: int) : float =
        one[0] <- slot
        design.Store.Dots(design.Views, ReadOnlySpan one, ReadOnlySpan(parts, block * rows, rows), Span number)
        number[0] / float rows

    let add (slot: int) (change: float) (block: int) : unit =
        one[0] <- slot
        number[0] <- change
        design.Store.Add(design.Views, ReadOnlySpan one, ReadOnlySpan number, Span(parts, block * rows, rows))

    let varianceOf (block: int) : float =
        let part = ReadOnlySpan(parts, block * rows, rows)
        Kernels.dot part part / float rows

    interface IChainLikelihood with
        member _.Kept = [||]

        member _.Likelihood(slot, current, _) =
            let feature = design.Views[slot].Column
            let block = statistics.Blocks[feature]
            let information = statistics.SampleSizes[feature] / noise[block]

            let fitted =
                within * product slot block
                + (if shared > 0.0 then shared * product slot blocks else 0.0)

            {
                Score =
                    information
                    * (statistics.Correlations[feature] - fitted + (shared + within) * current)
                Information = information
            }

        member _.Change(slot, change) =
            values[slot] <- values[slot] + change
            add slot change statistics.Blocks[design.Views[slot].Column]

            if shared > 0.0 then
                add slot change blocks

        member _.Save() =
            parts.CopyTo(saved, 0)
            values.CopyTo(savedValues, 0)

        member _.Restore() =
            saved.CopyTo(parts, 0)
            savedValues.CopyTo(values, 0)

        member _.Update _ =
            let own = Array.init blocks varianceOf
            noise <- PanelNoise.ofBlocks statistics rows own

            explained <-
                within * Array.sum own
                + shared * varianceOf blocks
                + statistics.Shrinkage * Vectors.dot values values

        member _.Variation _ =
            {
                Signal = explained
                Noise = max 0.0 (1.0 - explained)
                Information = float statistics.SampleSize / Array.average noise
            }
