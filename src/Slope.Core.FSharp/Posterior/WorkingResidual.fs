namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// One chain's working response less its linear predictor, with the rows' precisions. It is held in single precision, as
/// in coordinate descent. The intercept is integrated out, which centres each column by its mean under the precisions
/// without touching the zeros of a sparse one.
[<Sealed>]
type internal WorkingResidual(design: DesignMatrix, kept: float[][], confounders: float[][], model: IRowModel) =
    /// The prior precision of a kept column's coefficient. It matters only if those columns separate two classes.
    [<Literal>]
    let KeptPrecision = 0.01

    /// The root mean square of a confounder's effect, if it has one.
    [<Literal>]
    let ConfounderSize = 0.5

    let rows, slots = design.Store.Rows, design.PenalizedSlots

    /// A confounder is as likely to have an effect as a feature is when one feature has.
    let confounderPrior = SpikeAndSlab(1.0 / float (slots + 1), ConfounderSize, 0.0)

    let newVector () : Singles = Singles.Create(rows, true)
    let residual, saved, weights = newVector (), newVector (), newVector ()
    let columns = design.Store.Single(Array.take slots design.Views, weights)

    let working, precisions, linear =
        Array.zeroCreate<float> rows, Array.zeroCreate<float> rows, Array.zeroCreate<float> rows

    let keptCoefficients = Array.zeroCreate<float> kept.Length
    let confounderEffects = Array.zeroCreate<float> confounders.Length

    // For each slot: the standardized value of 1 in its stored column x̃, Σ precision·x̃, and the information. They hold
    // for the precisions of the update whose number is in `measuredAt`.
    let units, sums, information =
        Array.zeroCreate<float> slots, Array.zeroCreate<float> slots, Array.zeroCreate<float> slots

    let measuredAt = Array.zeroCreate<int> slots
    let mutable updates = 0

    let mutable totalPrecision = 0.0
    /// The residual's mean under the precisions.
    let mutable mean = 0.0
    let mutable savedMean = 0.0

    [<MethodImpl(Lanes.Hot)>]
    let measure (slot: int) : unit =
        if measuredAt[slot] <> updates then
            let column = columns.Describe slot
            let scale = column.Unit * design.Views[slot].Scale
            units[slot] <- scale
            sums[slot] <- column.Sum

            information[slot] <-
                scale
                * scale
                * max 0.0 (column.Squares - column.Sum * column.Sum / totalPrecision)

            measuredAt[slot] <- updates

    /// Draws the coefficients of some vectors one by one, and takes their changes off `left`.
    let drawEach (draw: Quadratic -> float) (vectors: float[][]) (coefficients: float[]) (left: float[]) : unit =
        for index in 0 .. vectors.Length - 1 do
            let weighted = Vectors.times precisions vectors[index]
            let sum = Kernels.sum (ReadOnlySpan weighted)

            let information =
                max 0.0 (Vectors.dot weighted vectors[index] - sum * sum / totalPrecision)

            let score =
                Vectors.dot weighted left - sum * Vectors.dot precisions left / totalPrecision
                + information * coefficients[index]

            let drawn =
                draw
                    {
                        Score = score
                        Information = information
                    }

            Vectors.add (coefficients[index] - drawn) vectors[index] left
            coefficients[index] <- drawn

    /// Draws the kept columns' coefficients, the confounders' and the intercept, and takes their changes off `left`.
    let drawKept (random: Random) (left: float[]) : unit =
        let ofKept (likelihood: Quadratic) : float =
            let precision = likelihood.Information + KeptPrecision
            likelihood.Score / precision + Variates.normal random / sqrt precision

        let ofConfounder (likelihood: Quadratic) : float =
            confounderPrior.Draw(random, likelihood, confounderPrior.Given(likelihood, 1.0))

        drawEach ofKept kept keptCoefficients left
        drawEach ofConfounder confounders confounderEffects left

        let intercept =
            Vectors.dot precisions left / totalPrecision
            + Variates.normal random / sqrt totalPrecision

        Kernels.addConstant -intercept (Span left)

    interface IChainLikelihood with
        member _.Kept = keptCoefficients

        [<MethodImpl(Lanes.Hot)>]
        member _.Likelihood(slot, current, ahead) =
            measure slot
            let product = columns.AddThenDot(-1, 0.0, slot, ahead, residual)

            {
                Score = units[slot] * (product - sums[slot] * mean) + information[slot] * current
                Information = information[slot]
            }

        [<MethodImpl(Lanes.Hot)>]
        member _.Change(slot, change) =
            measure slot
            columns.Add(slot, -change * units[slot], residual)
            mean <- mean - change * units[slot] * sums[slot] / totalPrecision

        member _.Save() =
            residual.Span.CopyTo saved.Span
            savedMean <- mean

        member _.Restore() =
            saved.Span.CopyTo residual.Span
            mean <- savedMean

        // Draws the kept coefficients, the intercept, and then the row model.
        [<MethodImpl(Lanes.Hot)>]
        member _.Update random =
            let cells = residual.Span
            let rounded = weights.Span

            if updates > 0 then
                // `linear` holds the residual for a moment.
                for row in 0 .. rows - 1 do
                    linear[row] <- float cells[row]

                drawKept random linear

                for row in 0 .. rows - 1 do
                    linear[row] <- working[row] - linear[row]

            model.Update(random, linear, working, precisions)
            updates <- updates + 1
            totalPrecision <- 0.0
            let mutable sum = 0.0

            for row in 0 .. rows - 1 do
                cells[row] <- float32 (working[row] - linear[row])
                rounded[row] <- float32 precisions[row]
                // Rounding goes into the working response, so that it does not build up in the linear predictor.
                working[row] <- linear[row] + float cells[row]
                totalPrecision <- totalPrecision + float rounded[row]
                sum <- sum + float rounded[row] * float cells[row]

            mean <- sum / totalPrecision

        member _.Variation random =
            let struct (means, noise) = model.Moments(random, linear)

            {
                Signal =
                    KeptBasis.residual design.Weights kept means
                    |> KeptBasis.meanSquare design.Weights
                Noise = noise
                Information = model.Information linear
            }
