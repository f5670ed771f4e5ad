namespace Slope.Core.Families

open Slope.Core
open Slope.Core.Numerics

/// Some rows, with their linear predictors and fitted means.
[<NoComparison; NoEquality>]
type internal Fitted =
    {
        /// One for each row.
        Weights: float[]
        Targets: float[]
        Linear: float[]
        Means: float[]
        /// Room for as many numbers as there are targets.
        Scratch: float[]
    }

/// A family whose loss is a sum over the rows. The defaults are those of a canonical link.
[<AbstractClass>]
type internal RowDistribution(title: string, kind: ResponseKind) =
    inherit Distribution(title, kind)

    /// Σ wᵢ times half of row i's deviance.
    abstract Loss: rows: Fitted -> float

    abstract Hessian: rows: Fitted -> RowHessian

    /// Minus the derivative of each row's loss in η.
    abstract Residuals: rows: Fitted * residuals: float[] -> unit

    default _.Residuals(rows, residuals) =
        RowLanes.iter rows.Targets.Length (fun cell count ->
            RowLanes.write
                (RowLanes.read rows.Targets cell count - RowLanes.read rows.Means cell count)
                residuals
                cell
                count)

    /// The Fenchel–Young gap ℓ(η) + ℓ*(−t·r) + t·r·η, summed over the rows, for the residuals r and t = `shrink`. With
    /// a canonical link it is the loss at the targets y − t·r.
    abstract Divergence: rows: Fitted * shrink: float -> float

    default this.Divergence(rows, shrink) =
        Kernels.addDifference rows.Targets shrink rows.Means rows.Targets rows.Scratch
        this.Loss { rows with Targets = rows.Scratch }

    /// The size of the terms in the loss of a row with this target, which sets its rounding error.
    abstract Scale: target: float -> float
    default _.Scale target = target * target

    override this.Likelihood(_, weights, targets) =
        let outputs = targets.Length / weights.Length

        let rows =
            {
                Weights = weights
                Targets = targets
                Linear = Array.zeroCreate targets.Length
                Means = Array.zeroCreate targets.Length
                Scratch = Array.zeroCreate targets.Length
            }

        let scale =
            Array.init outputs (fun output ->
                Likelihood.sumOver weights (fun row -> this.Scale targets[output * weights.Length + row]))
            |> Array.sum

        { new ILikelihood with
            member _.Scale = scale
            member _.Hessian() = this.Hessian rows
            member _.Divergence shrink = this.Divergence(rows, shrink)

            member _.MoveTo(linear, residuals) =
                linear.CopyTo(rows.Linear, 0)
                this.Means(outputs, linear, rows.Means)
                this.Residuals(rows, residuals)
                this.Loss rows
        }

    override this.Scorer(data, outputs, heldOut, _) =
        let targets = this.Targets(outputs, data) |> Data.pickRows heldOut data

        { new IScorer with
            member _.Rows = heldOut

            member _.Residuals linear =
                Array.map2 (-) targets (this.MeansOf(outputs, linear))

            member _.Deviances linear =
                let all = this.MeansOf(outputs, linear)

                let one =
                    {
                        Weights = [| 1.0 |]
                        Targets = Array.zeroCreate outputs
                        Linear = Array.zeroCreate outputs
                        Means = Array.zeroCreate outputs
                        Scratch = [||]
                    }

                Array.init heldOut.Length (fun row ->
                    for output in 0 .. outputs - 1 do
                        let cell = output * heldOut.Length + row
                        one.Targets[output] <- targets[cell]
                        one.Linear[output] <- linear[cell]
                        one.Means[output] <- all[cell]

                    2.0 * (this.Loss one + this.LeastLoss one.Targets[0]))
        }
