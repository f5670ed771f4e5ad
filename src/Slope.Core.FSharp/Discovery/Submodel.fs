namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling

/// Least squares or logistic regression on the intercept, the kept columns and a few others, in that order.
[<NoComparison; NoEquality>]
type internal Submodel =
    {
        /// The others.
        Slots: int[]
        Columns: float[][]
        Coefficients: float[]
        /// The linear predictor, with any offset.
        Linear: float[]
        /// y − μ.
        Residuals: float[]
        /// W: 1 for least squares, and μ(1 − μ) for two classes.
        Weights: float[]
        /// The factor of XᵀWX.
        Factor: Cholesky
    }

    /// The residual degrees of freedom.
    member this.Freedom: int = this.Residuals.Length - this.Columns.Length

module internal Submodel =
    /// The precision of a normal prior of deviation 2.5 on a standardized log-odds ratio. It keeps the fit finite
    /// where a few columns separate the classes.
    [<Literal>]
    let private LogisticRidge = 0.16

    [<Literal>]
    let private MostNewtonSteps = 50

    /// Newton's method stops when a step would gain less log-likelihood than this.
    [<Literal>]
    let private LeastGain = 1e-8

    let probability (linear: float) : float = 1.0 / (1.0 + exp -linear)

    let private at (candidates: Candidates) (response: float[]) (ridges: float[]) (model: Submodel) : Submodel =
        let linear = Vectors.combine candidates.Offsets 1.0 model.Columns model.Coefficients

        let means =
            if candidates.IsBinary then
                Array.map probability linear
            else
                linear

        let moved =
            { model with
                Linear = linear
                Residuals = Array.map2 (-) response means
            }

        if candidates.IsBinary then
            let weights = linear |> Array.map (fun eta -> probability eta * probability -eta)
            let weighted = Array.map (Vectors.times weights) model.Columns

            { moved with
                Weights = weights
                Factor = Vectors.factorizeProducts model.Columns weighted (Array.get ridges)
            }
        else
            moved

    let private logisticLoss (response: float[]) (ridges: float[]) (coefficients: float[]) (linear: float[]) : float =
        let rowLoss (sum: float) (y: float) (eta: float) : float =
            sum + max eta 0.0 - y * eta + Likelihood.logOnePlus (exp -(abs eta))

        Array.fold2 rowLoss 0.0 response linear
        + 0.5 * Vectors.dot ridges (Vectors.times coefficients coefficients)

    /// A Newton step, halved until the loss falls. There is none at the optimum.
    let private improve
        (candidates: Candidates)
        (response: float[])
        (ridges: float[])
        (model: Submodel)
        : Submodel option =
        let gradient =
            model.Columns
            |> Array.mapi (fun k column -> Vectors.dot column model.Residuals - ridges[k] * model.Coefficients[k])

        let step = model.Factor.Solve gradient

        let after (length: float) : float[] =
            Vectors.combine model.Coefficients length [| step |] [| 1.0 |]

        let loss = logisticLoss response ridges model.Coefficients model.Linear

        let isBetter (length: float) : bool =
            logisticLoss response ridges (after length) (Vectors.combine model.Linear length model.Columns step) < loss

        Seq.init MostNewtonSteps (fun halvings -> Math.ScaleB(1.0, -halvings))
        |> Seq.takeWhile (fun length -> length * Vectors.dot gradient step > LeastGain)
        |> Seq.tryFind isBetter
        |> Option.map (fun length ->
            at
                candidates
                response
                ridges
                { model with
                    Coefficients = after length
                })

    /// The slots must be independent of each other and of the kept ones.
    let fit (candidates: Candidates) (response: float[]) (slots: int[]) : Submodel =
        let ones = Array.create candidates.Rows 1.0

        let columns =
            Array.append candidates.Kept slots
            |> Array.map (DesignMatrix.column candidates.Design)
            |> Array.append [| ones |]

        let ridges =
            Array.init columns.Length (fun k ->
                if candidates.IsBinary && k > candidates.Kept.Length then
                    LogisticRidge
                else
                    Vectors.Rounding * float ones.Length)

        let start =
            {
                Slots = slots
                Columns = columns
                Coefficients = Array.zeroCreate columns.Length
                Linear = [||]
                Residuals = [||]
                Weights = ones
                Factor = Cholesky()
            }

        if candidates.IsBinary then
            let centred =
                Array.init columns.Length (fun k -> if k = 0 then -Array.average candidates.Offsets else 0.0)

            at candidates response ridges { start with Coefficients = centred }
            |> iterate MostNewtonSteps (improve candidates response ridges)
        else
            let factor = Vectors.factorizeProducts columns columns (Array.get ridges)
            let target = Array.map2 (-) response candidates.Offsets

            at
                candidates
                response
                ridges
                { start with
                    Factor = factor
                    Coefficients = factor.Solve(Array.map (Vectors.dot target) columns)
                }

    /// What a vector leaves after its weighted regression on the model's columns.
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
