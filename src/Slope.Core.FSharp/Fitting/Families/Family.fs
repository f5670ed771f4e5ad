namespace Slope.Core

open System

/// The distribution of the response. The loss is its mean negative log-likelihood.
[<RequireQualifiedAccess>]
type Family =
    /// A number: least squares.
    | Gaussian
    /// The classes 0 and 1: logistic regression.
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

    let private checkEach (data: Data) (isValid: float -> bool) (rule: string) : Result<unit, SlopeError> =
        Array.zip data.Y (Data.weightsOf data)
        |> requireEach (fun (value, weight) -> weight = 0.0 || isValid value) "response" (fun row ->
            $"{rule}, but row {row} (counted from 0) is {show data.Y[row]}.")

    let private checkClasses (data: Data) (used: float[]) (limit: float) (rule: string) : Result<int, SlopeError> =
        result {
            do! checkEach data (fun value -> Double.IsInteger value && value >= 0.0 && value < limit) rule
            let present = Array.distinct used

            do!
                require
                    (present.Length > 1)
                    "response"
                    "The response has one class only, so there is nothing to tell apart."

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
        | Family.Gaussian -> Ok 1
        | Family.Binomial ->
            checkClasses data used 2.0 "A binomial response must be 0 or 1"
            |> Result.map (fun _ -> 1)
        | Family.Multinomial when data.RowOffsets.IsSome ->
            Error(
                InvalidArgument(
                    "offsets",
                    "An offset moves all classes alike, so it has no effect on a multinomial model."
                )
            )
        | Family.Multinomial ->
            checkClasses data used (float weights.Length) "A multinomial response must be class numbers from 0"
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
