namespace Slope.Core

open System

/// The distribution of the response. The loss is its mean negative log-likelihood.
[<RequireQualifiedAccess>]
type Family =
    /// A number: least squares.
    | Gaussian
    /// The classes 0 and 1, or the share of 1s in as many trials as the row's weight: logistic regression.
    | Binomial
    /// A count, with a logarithmic link.
    | Poisson
    /// The classes 0, 1, 2 and so on, each with its own coefficients.
    | Multinomial

module internal Families =
    let hasClasses (family: Family) : bool =
        family = Family.Binomial || family = Family.Multinomial

    let likelihood (family: Family) (outputs: int) : ILikelihood =
        match family with
        | Family.Gaussian -> GaussianLikelihood()
        | Family.Binomial -> BinomialLikelihood()
        | Family.Poisson -> PoissonLikelihood()
        | Family.Multinomial -> MultinomialLikelihood outputs

    /// The loss of a perfect fit to one row. A proportion stands for trials of both classes, whose loss is its entropy.
    let leastLoss (family: Family) (target: float) : float =
        if family = Family.Binomial then
            -(Likelihood.entropyTerm target + Likelihood.entropyTerm (1.0 - target))
        else
            0.0

    let private checkEach (data: Data) (isValid: float -> bool) (rule: string) : Result<unit, SlopeError> =
        Array.zip data.Y (Data.weightsOf data)
        |> requireEach (fun (value, weight) -> weight = 0.0 || isValid value) "response" (fun row ->
            $"{rule}, but row {row} (counted from 0) is {show data.Y[row]}.")

    let private requireTwoClasses (holds: bool) : Result<unit, SlopeError> =
        require holds "response" "The response has one class only, so there is nothing to tell apart."

    let private checkClasses (data: Data) (used: float[]) : Result<int, SlopeError> =
        result {
            do!
                checkEach
                    data
                    (fun value -> Double.IsInteger value && value >= 0.0 && value < float data.Y.Length)
                    "A multinomial response must be class numbers from 0"

            let present = Array.distinct used
            do! requireTwoClasses (present.Length > 1)
            let classes = int (Array.max present) + 1

            do!
                require
                    (present.Length = classes)
                    "response"
                    $"The classes run from 0 to {classes - 1}, but only {present.Length} of them have rows."

            return classes
        }

    /// The number of outputs, if the response suits the family. Rows of weight zero do not count.
    let check (family: Family) (data: Data) : Result<int, SlopeError> =
        let weights = Data.weightsOf data
        let used = Data.usedRows weights |> Array.map (fun row -> data.Y[row])

        match family with
        | _ when data.WholeOutputs.IsSome -> Ok data.WholeOutputs.Value
        | Family.Gaussian -> Ok 1
        | Family.Binomial ->
            checkEach
                data
                (fun value -> value >= 0.0 && value <= 1.0)
                "A binomial response must be 0 or 1, or a proportion between them"
            |> Result.bind (fun () -> requireTwoClasses (Array.max used > 0.0 && Array.min used < 1.0))
            |> Result.map (fun () -> 1)
        | Family.Multinomial when data.RowOffsets.IsSome ->
            Error(
                InvalidArgument(
                    "offsets",
                    "An offset moves all classes alike, so it has no effect on a multinomial model."
                )
            )
        | Family.Multinomial -> checkClasses data used
        | Family.Poisson ->
            result {
                do! checkEach data (fun value -> value >= 0.0) "Poisson counts must not be negative"

                do!
                    require
                        (Array.max used > 0.0)
                        "response"
                        "Every count is 0, so a Poisson model has no finite intercept."

                return 1
            }
