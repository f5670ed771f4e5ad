namespace Slope.Core.Families

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics

/// Least squares: the loss of a row is (y − η)²/2, summed over its responses.
[<Sealed>]
type internal GaussianDistribution() =
    inherit RowDistribution("Linear", ResponseKind.Numbers)

    override _.Check data =
        require
            (data.MoreResponses.Length = 0 || data.RowOffsets.IsNone)
            "offsets"
            "Several responses take no offset. Subtract it from each response that has it."
        |> Result.map (fun () -> 1 + data.MoreResponses.Length)

    override _.Link mean = mean
    override _.InverseLink _ = ()
    override _.Means(_, linear, means) = linear.CopyTo(means, 0)

    override _.Targets(_, data) =
        Array.concat (Array.insertAt 0 data.Y data.MoreResponses)

    override _.Hessian rows =
        let weights = rows.Weights

        let apply (change: float[]) (image: float[]) : unit =
            for start in 0 .. weights.Length .. rows.Targets.Length - 1 do
                Kernels.addProduct
                    (ReadOnlySpan weights)
                    (ReadOnlySpan(change, start, weights.Length))
                    (Span(image, start, weights.Length))

        {
            Apply = Action<float[], float[]> apply
            Diagonal = Some weights
        }

    [<MethodImpl(Lanes.Hot)>]
    override _.Loss rows =
        let mutable loss = 0.0

        for start in 0 .. rows.Weights.Length .. rows.Targets.Length - 1 do
            loss <-
                loss
                + RowLanes.sumOver rows.Weights (fun row count ->
                    let residual =
                        RowLanes.read rows.Targets (start + row) count
                        - RowLanes.read rows.Linear (start + row) count

                    0.5 * residual * residual)

        loss

    /// The dual point's targets differ from the means by (1 − t)·r.
    override this.Divergence(rows, shrink) =
        (1.0 - shrink) * (1.0 - shrink) * this.Loss rows
