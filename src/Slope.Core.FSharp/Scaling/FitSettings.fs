namespace Slope.Core

/// How a fit is found. Each method stops on the same duality gap.
[<RequireQualifiedAccess>]
type Method =
    /// An active-set method for two levels, and accelerated steps with Newton's method over clusters otherwise.
    | Automatic
    /// The paper's accelerated proximal gradient.
    | Fista
    /// The paper's plain proximal gradient.
    | Ista

/// The form of a model, and how exactly it is fitted. Start from Default.
type FitSettings =
    {
        /// The distribution of the response.
        Family: Family
        /// Whether the model has an intercept, which is never penalized.
        Intercept: bool
        /// Whether the penalty sees each column at a standard deviation of 1.
        Standardize: bool
        /// The columns that are not penalized.
        Keep: int list
        /// Whether penalized coefficients must be at least 0.
        NonNegative: bool
        /// A group label for each column. The penalty then ranks each group by √size times its Euclidean length.
        Groups: int[] option
        /// Whether to refit without the penalty, keeping the selected signs and shared magnitudes.
        Relax: bool
        /// The duality gap to reach, relative to the objective.
        Tolerance: float
        /// The most iterations for one strength. Each ends with a duality gap.
        MaxIterations: int
        /// The solver.
        Method: Method
    }

    /// Least squares with an intercept, on standardized columns, to a relative gap of 1e-6.
    static member Default: FitSettings =
        {
            Family = Family.Gaussian
            Intercept = true
            Standardize = true
            Keep = []
            NonNegative = false
            Groups = None
            Relax = false
            Tolerance = 1e-6
            MaxIterations = 100_000
            Method = Method.Automatic
        }

module internal FitChecks =
    /// The settings as they act on some data. A column with a penalty factor of 0 is kept. A Cox model is unchanged by
    /// a shift of all linear predictors, so its columns are always centred. Several responses make each feature a group.
    let effective (settings: FitSettings) (data: Data) : FitSettings =
        let free =
            data.Factors
            |> Option.map (Array.indexed >> Array.filter (snd >> (=) 0.0) >> Array.map fst >> List.ofArray)
            |> Option.defaultValue []

        { settings with
            Keep = List.distinct (settings.Keep @ free)
            Intercept = settings.Intercept || settings.Family.Kind.IsTimes
            Groups =
                match settings.Groups with
                | None when data.MoreResponses.Length > 0 -> Some(Array.init data.X.Columns id)
                | given -> given
        }

    /// The default settings, but for the columns that some settings keep in some data.
    let keptOnly (settings: FitSettings) (data: Data) : FitSettings =
        { FitSettings.Default with
            Keep = (effective settings data).Keep
        }

    /// For a method that needs all penalized columns alike: the same problem with kept columns in place of factors of 0.
    let withoutFactors (subject: string) (settings: FitSettings) (data: Data) : Result<FitSettings * Data, SlopeError> =
        match data.Factors with
        | Some factors when factors |> Array.forall (fun factor -> factor = 0.0 || factor = 1.0) ->
            Ok(effective settings data, { data with Factors = None })
        | _ -> Data.requireNoFactors subject data |> Result.map (fun () -> settings, data)

    /// Whether the intercept is a variable of the solver. Least squares centres its response instead, and Cox has none.
    let hasInterceptColumn (settings: FitSettings) : bool =
        settings.Intercept
        && not (settings.Family.Kind.IsNumbers || settings.Family.Kind.IsTimes)

    let check (settings: FitSettings) (data: Data) : Result<unit, SlopeError> =
        let features = data.X.Columns
        let rows = (Data.usedRows (Data.weightsOf data)).Length

        let labels =
            settings.Groups |> Option.map Array.length |> Option.defaultValue features

        result {
            do! require (rows >= 2) "data" $"A fit needs at least 2 rows, but there are {rows}."
            do! require (features >= 1) "data" "A fit needs at least 1 feature, but there are none."

            do! requireProperFraction "tolerance" "The tolerance" settings.Tolerance

            do! requireCount "maxIterations" "The iteration limit" settings.MaxIterations

            do! require (labels = features) "groups" $"There are {features} features, but {labels} group labels."

            return!
                Array.ofList settings.Keep
                |> requireEach (fun column -> column >= 0 && column < features) "keep" (fun index ->
                    $"Column {settings.Keep[index]} cannot be kept: the columns run from 0 to {features - 1}.")
        }
