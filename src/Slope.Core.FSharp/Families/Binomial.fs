namespace Slope.Core.Families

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

    override _.Means(_, linear, means) =
        for row in 0 .. linear.Length - 1 do
            means[row] <- 1.0 / (1.0 + exp -linear[row])

    /// A proportion stands for trials of both classes, so even a perfect fit has its entropy for a loss.
    override _.LeastLoss target = entropy target

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (fun row -> rows.Means[row] * (1.0 - rows.Means[row]))

    override _.Loss rows =
        Likelihood.sumOver rows.Weights (fun row ->
            let target, eta = rows.Targets[row], rows.Linear[row]
            let margin = if eta > 0.0 then (1.0 - target) * eta else -target * eta
            margin + Likelihood.logOnePlus (exp -(abs eta)) - entropy target)
