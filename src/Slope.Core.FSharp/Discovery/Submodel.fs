namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling

/// A regression, in the response's family, on the intercept, the kept columns and a few others, in that order.
[<NoComparison; NoEquality>]
type internal Submodel =
    {
        /// The slots of those others.
        Slots: int[]
        Columns: float[][]
        Coefficients: float[]
        /// The linear predictor, with any offset.
        Linear: float[]
        /// y − μ. For a time, y is 1 for an event, and μ is the row's cumulative hazard.
        Residuals: float[]
        /// W: 1 for least squares, μ(1 − μ) for two classes, and μ for counts and times.
        Weights: float[]
        /// The factor of XᵀWX.
        Factor: Cholesky
    }

    /// The residual degrees of freedom.
    member this.ResidualDf: int = this.Residuals.Length - this.Columns.Length

    member this.ResidualSquares: float = Vectors.dot this.Residuals this.Residuals

module internal Submodel =
    /// The precision of a normal prior of deviation 2.5 on a standardized log ratio of odds, rates or hazards. It keeps
    /// the fit finite where a few columns separate the rows.
    [<Literal>]
    let private PriorPrecision = 0.16

    [<Literal>]
    let private MostNewtonSteps = 50

    /// Newton's method stops when a step would gain less log-likelihood than this.
    [<Literal>]
    let private LeastGain = 1e-8

    let private offsetsOf (data: Data) : float[] =
        data.RowOffsets |> Option.defaultWith (fun () -> Array.zeroCreate data.X.Rows)

    let private leastSquares (setup: SelectionSetup) (data: Data) (slots: int[]) (columns: float[][]) : Submodel =
        let factor =
            Vectors.factorizeProducts columns columns (fun _ -> Vectors.Rounding * float setup.Rows)

        let offsets = offsetsOf data
        let target = Array.map2 (-) data.Y offsets
        let coefficients = factor.Solve(Array.map (Vectors.dot target) columns)
        let linear = Vectors.combine offsets 1.0 columns coefficients

        {
            Slots = slots
            Columns = columns
            Coefficients = coefficients
            Linear = linear
            Residuals = Array.map2 (-) data.Y linear
            Weights = Array.create setup.Rows 1.0
            Factor = factor
        }

    /// Newton's method on the negative log-likelihood, plus the prior on all but the intercept and the kept columns. For
    /// times, W is the diagonal bound on the Hessian, and the intercept only centres the columns.
    let private maximumLikelihood (setup: SelectionSetup) (data: Data) (slots: int[]) (columns: float[][]) : Submodel =
        let distribution, offsets = setup.Family.Distribution, offsetsOf data
        // With weights of 1, the loss is a sum over the rows and not their mean.
        let likelihood = distribution.Likelihood(data, Array.create setup.Rows 1.0, data.Y)

        let ridges =
            Array.init columns.Length (fun k ->
                if k > setup.Kept.Length then
                    PriorPrecision
                else
                    Vectors.Rounding * float setup.Rows)

        let loss (coefficients: float[]) : float =
            likelihood.MoveTo(Vectors.combine offsets 1.0 columns coefficients, Array.zeroCreate setup.Rows)
            + 0.5 * Vectors.dot ridges (Vectors.times coefficients coefficients)

        let at (coefficients: float[]) : Submodel =
            let linear = Vectors.combine offsets 1.0 columns coefficients
            let residuals = Array.zeroCreate setup.Rows
            likelihood.MoveTo(linear, residuals) |> ignore
            let weights = likelihood.Hessian().Diagonal.Value

            {
                Slots = slots
                Columns = columns
                Coefficients = coefficients
                Linear = linear
                Residuals = residuals
                Weights = weights
                Factor =
                    Vectors.factorizeProducts columns (Array.map (Vectors.times weights) columns) (Array.get ridges)
            }

        // The step is halved until the loss falls. At the optimum there is none.
        let improve (model: Submodel) : Submodel option =
            let scores = Array.map (Vectors.dot model.Residuals) columns
            let descent = Array.map2 (-) scores (Vectors.times ridges model.Coefficients)
            let step = model.Factor.Solve descent
            let current = loss model.Coefficients

            Seq.init MostNewtonSteps (fun halvings -> Math.ScaleB(1.0, -halvings))
            |> Seq.takeWhile (fun length -> length * Vectors.dot descent step > LeastGain)
            |> Seq.map (fun length -> Vectors.plus length step model.Coefficients)
            |> Seq.tryFind (fun next -> loss next < current)
            |> Option.map at

        let intercept =
            if setup.Family.Kind.IsTimes then
                0.0
            else
                distribution.Link(Array.average data.Y) - Array.average offsets

        Array.init columns.Length (fun k -> if k = 0 then intercept else 0.0)
        |> at
        |> iterate MostNewtonSteps improve

    /// Fits the response of some data to the setup's columns. The slots must be independent of each other and of the kept ones.
    let fit (setup: SelectionSetup) (data: Data) (slots: int[]) : Submodel =
        Array.append setup.Kept slots
        |> Array.map (DesignMatrix.column setup.Design)
        |> Array.append [| Array.create setup.Rows 1.0 |]
        |> (if setup.Family.Kind.IsNumbers then
                leastSquares
            else
                maximumLikelihood)
            setup
            data
            slots

    /// The residual of a vector in its weighted regression on the model's columns.
    let residualOf (model: Submodel) (vector: float[]) : float[] =
        Array.map (Vectors.dot (Vectors.times model.Weights vector)) model.Columns
        |> model.Factor.Solve
        |> Vectors.combine vector -1.0 model.Columns

    /// The weights that a least-squares coefficient gives to the rows: a column of X(XᵀX)⁻¹.
    let contrast (model: Submodel) (index: int) : float[] =
        Array.init model.Columns.Length (fun k -> if k = index then 1.0 else 0.0)
        |> model.Factor.Solve
        |> Vectors.combine (Array.zeroCreate model.Residuals.Length) 1.0 model.Columns

    /// The diagonal of the hat matrix.
    let leverages (model: Submodel) : float[] =
        model.Weights
        |> Array.mapi (fun row weight ->
            let values = model.Columns |> Array.map (fun column -> column[row])
            model.Factor.Forward(values, 0)
            min 1.0 (weight * Vectors.dot values values))
