namespace Slope.Core

open Slope.Core.Families

/// The distribution of the response. The loss is its mean negative log-likelihood.
[<RequireQualifiedAccess>]
type Family =
    /// A number, or several that share their features: least squares.
    | Gaussian
    /// The classes 0 and 1, or the share of 1s in as many trials as the row's weight: logistic regression.
    | Binomial
    /// A count, with a logarithmic link.
    | Poisson
    /// The classes 0, 1, 2 and so on, each with its own coefficients.
    | Multinomial
    /// A time to an event, by proportional hazards. `Data.withEvents` says which rows had theirs. There is no intercept.
    | Cox of ties: TieMethod
    /// A positive amount, with a logarithmic link.
    | Gamma
    /// An amount that may be 0, with a logarithmic link and a variance in proportion to μ^power, for 1 < power < 2.
    | Tweedie of power: float
    /// A count, with a logarithmic link and the variance μ + μ²/dispersion.
    | NegativeBinomial of dispersion: float

    member internal this.Distribution: Distribution =
        match this with
        | Gaussian -> GaussianDistribution()
        | Binomial -> BinomialDistribution()
        | Poisson -> PoissonDistribution()
        | Multinomial -> MultinomialDistribution()
        | Cox ties -> CoxDistribution ties
        | Gamma -> GammaDistribution()
        | Tweedie power -> TweedieDistribution power
        | NegativeBinomial dispersion -> NegativeBinomialDistribution dispersion

    member internal this.Kind: ResponseKind = this.Distribution.Kind

module internal FamilyChecks =
    /// The number of outputs, if the response suits the family. A fold is not checked, because the whole data were.
    let check (family: Family) (data: Data) : Result<int, SlopeError> =
        result {
            do! family.Distribution.CheckParameter()

            do!
                require
                    (data.Events.IsNone || family.Kind.IsTimes)
                    "events"
                    "The data has events, which only the Cox family takes."

            do!
                require
                    ((data.Strata.IsNone && data.Entries.IsNone) || family.Kind.IsTimes)
                    "family"
                    "Strata and times of entry are for the Cox family, whose response is a time with events."

            do!
                require
                    (data.MoreResponses.Length = 0 || family.Kind.IsNumbers)
                    "family"
                    "Several responses are fitted by least squares only, so the family must be gaussian."

            do!
                require
                    (data.Statistics.IsNone
                     || (family.Kind.IsNumbers && data.RowOffsets.IsNone && data.MoreResponses.Length = 0))
                    "family"
                    "Summary statistics are fitted by least squares, with no offset and no other response."

            do!
                require
                    (not data.HasClasses || family.Kind.IsClasses)
                    "family"
                    "The response holds classes, not numbers, so it needs the binomial or multinomial family."

            return!
                match data.WholeOutputs with
                | Some outputs -> Ok outputs
                | None -> family.Distribution.Check data
        }
