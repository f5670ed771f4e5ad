namespace Slope.Core.Families

open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// Two classes: the loss of a row is ln(1 + e^η) − yη.
[<Sealed>]
type internal BinomialDistribution() =
    inherit RowDistribution("Logistic", ResponseKind.Classes)

    let entropy (share: float) : float =
        -(Likelihood.entropyTerm share + Likelihood.entropyTerm (1.0 - share))

    override _.Check data =
        let used = Responses.used data data.Y

        Responses.checkEach
            data
            (fun value -> value >= 0.0 && value <= 1.0)
            "A binomial response must be 0 or 1, or a proportion between them"
        |> Result.bind (fun () -> Responses.requireTwoClasses (Array.max used > 0.0 && Array.min used < 1.0))
        |> Result.map (fun () -> 1)

    override _.Link mean = log (mean / (1.0 - mean))

    override _.InverseLink values =
        let odds = exp -(abs values[0])
        values[0] <- (if values[0] < 0.0 then odds else 1.0) / (1.0 + odds)

    [<MethodImpl(Lanes.Hot)>]
    override _.Means(_, linear, means) =
        RowLanes.iter linear.Length (fun row count ->
            let eta = RowLanes.read linear row count
            let odds = Elementary.expOfNegative -(Vector.Abs eta)

            let share =
                Vector.ConditionalSelect(Vector.LessThan(eta, Vector<float>.Zero), odds, Vector<float>.One)

            RowLanes.write (share / (Vector<float>.One + odds)) means row count)

    /// A proportion stands for trials of both classes, so even a perfect fit has its entropy for a loss.
    override _.LeastLoss target = entropy target

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (fun row -> rows.Means[row] * (1.0 - rows.Means[row]))

    [<MethodImpl(Lanes.Hot)>]
    override _.Loss rows =
        RowLanes.sumOver rows.Weights (fun row count ->
            let target, eta =
                RowLanes.read rows.Targets row count, RowLanes.read rows.Linear row count

            let other = Vector<float>.One - target

            let margin =
                Vector.ConditionalSelect(Vector.GreaterThan(eta, Vector<float>.Zero), other, -target)
                * eta

            margin
            + Elementary.logOnePlus (Elementary.expOfNegative -(Vector.Abs eta))
            + (Elementary.entropyTerm target + Elementary.entropyTerm other))
