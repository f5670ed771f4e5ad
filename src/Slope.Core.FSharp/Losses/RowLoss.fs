namespace Slope.Core.Losses

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling

/// ZᵀWZ as products with the columns, where W is the Hessian in the linear predictors. `change` and `images` are
/// scratch space, which all Hessians of one loss share.
[<Sealed>]
type internal DesignHessian(predictor: Predictor, hessian: RowHessian, change: float[], images: ResizeArray<float[]>) =
    /// W times each output's vector of ones, after Gram–Schmidt in the inner product of W. One that depends on the
    /// earlier ones, as the last class of a multinomial model does, is left out.
    let meanImages () : float[][] =
        let rows = predictor.Length / predictor.Outputs
        let images = ResizeArray<float[]>()

        for output in 0 .. predictor.Outputs - 1 do
            let ones =
                Array.init predictor.Length (fun cell -> if cell / rows = output then 1.0 else 0.0)

            let image = Array.zeroCreate<float> predictor.Length
            hessian.Apply.Invoke(ones, image)

            let overlap (other: float[]) : float =
                Kernels.sum (ReadOnlySpan(other, output * rows, rows))

            let whole = overlap image

            for earlier in images do
                Kernels.addScaled -(overlap earlier) (ReadOnlySpan earlier) 0.0 (Span image)

            if overlap image > 1e-8 * whole then
                images.Add(Array.map ((*) (1.0 / sqrt (overlap image))) image)

        images.ToArray()

    let rows =
        hessian.Diagonal
        |> Option.filter (fun _ -> predictor.Design.IsCentred && predictor.Outputs = 1)
        |> Option.map (fun weights -> predictor.Design, weights)

    member _.InPredictors: RowHessian = hessian

    interface IHessian with
        member _.ImageLength = predictor.Length
        member _.Cost = predictor.Design.Store.Cost
        member _.IsGram = false
        member _.WeightedDesign = rows
        member _.MeanImages = if predictor.Design.IsCentred then [||] else meanImages ()

        member _.Read(image, variables, destination) =
            predictor.Correlate(image, variables, destination)

        member _.AddImage(variables, coefficients, image) =
            Array.Clear change
            predictor.Add(variables, coefficients, change)
            hessian.Apply.Invoke(change, image)

        member _.Estimate(image, variables, destination) =
            predictor.Estimate(image, variables, destination)

        member this.Columns(variables, against, destinations) =
            for k in 0 .. variables.Length - 1 do
                if k = images.Count then
                    images.Add(Array.zeroCreate predictor.Length)

                Array.Clear images[k]
                (this :> IHessian).AddImage(variables.Slice(k, 1), ReadOnlySpan [| 1.0 |], images[k])

            predictor.CorrelateEach(Array.init variables.Length (fun k -> images[k]), against, destinations)

module internal Residuals =
    /// The rounding error of a sum of squares, from the targets' mean square. Each residual r has an error e of about
    /// 1e-16 times its target, so r² is off by 2re + e². Both constants leave a margin.
    let rounding (squares: float) (loss: float) : float =
        1e-24 * squares + 1e-15 * sqrt squares * sqrt loss

/// Any family's loss, computed from the rows. There is an offset for each row and output, and `leastLoss` is the loss
/// of the saturated model.
[<Sealed>]
type internal RowLoss
    (design: DesignMatrix, likelihood: ILikelihood, offsets: float[], leastLoss: float, isQuadratic: bool) =
    let outputs = offsets.Length / design.Weights.Length
    let predictor = Predictor(design, outputs)
    let weights = Array.concat (Array.create outputs design.Weights)
    let penalized = design.PenalizedSlots * outputs
    let free = Array.init (predictor.Variables - penalized) ((+) penalized)
    let mutable support = Support()
    let mutable lastSupport = Support()
    let penalizedPart = Array.zeroCreate<float> predictor.Length
    let mutable fitted = Array.zeroCreate<float> predictor.Length
    let mutable before = Array.zeroCreate<float> predictor.Length
    let linear = Array.zeroCreate<float> predictor.Length
    let unweighted = Array.zeroCreate<float> predictor.Length
    let saved = Array.create predictor.Length nan
    let residual = Array.zeroCreate<float> predictor.Length
    let linearTerm = Array.zeroCreate<float> predictor.Length
    let mutable expanded: DesignHessian option = None
    let mutable loss = 0.0

    /// Zb. Many moves change only the free coefficients, so the part of the penalized ones is cached.
    let predict (coefficients: float[]) (destination: float[]) : unit =
        let spare = lastSupport
        lastSupport <- support
        support <- spare
        support.Gather(ReadOnlySpan(coefficients, 0, penalized), 1.0)

        if not (support.Matches lastSupport) then
            Array.Clear penalizedPart
            predictor.Add(support.Variables, support.Values, penalizedPart)

        penalizedPart.CopyTo(destination, 0)
        predictor.Add(ReadOnlySpan free, ReadOnlySpan(coefficients, penalized, free.Length), destination)

    let change, images = Array.zeroCreate<float> predictor.Length, ResizeArray()

    let hessian () : DesignHessian =
        DesignHessian(predictor, likelihood.Hessian(), change, images)

    interface ISmoothLoss with
        member _.IsQuadratic = isQuadratic

        member _.Rounding =
            Residuals.rounding likelihood.Scale (if isQuadratic then loss else 0.0)

        member _.Hessian() = hessian ()

        member _.SaveResidual() = unweighted.CopyTo(saved, 0)

        [<MethodImpl(Lanes.Hot)>]
        member _.ResidualChange() =
            let squares =
                RowLanes.sumOver weights (fun cell count ->
                    let change = RowLanes.read unweighted cell count - RowLanes.read saved cell count
                    change * change)

            if Double.IsNaN squares then infinity else sqrt squares

        member _.Gradient(variables, destination) =
            predictor.Correlate(residual, variables, destination)

        member _.Estimate(variables, destination) =
            predictor.Estimate(residual, variables, destination)

        member _.LastMove =
            let mutable largest = 0.0

            for cell in 0 .. (if isQuadratic then -1 else fitted.Length - 1) do
                largest <- max largest (abs (fitted[cell] - before[cell]))

            largest

        [<MethodImpl(Lanes.Hot)>]
        member _.MoveTo coefficients =
            let spare = before
            before <- fitted
            fitted <- spare
            predict coefficients fitted

            // A row of weight zero may be any outlier, and must not overflow its mean.
            RowLanes.iter fitted.Length (fun cell count ->
                let isUsed =
                    Vector.GreaterThan(RowLanes.read weights cell count, Vector<float>.Zero)

                let own = Lanes.where isUsed (RowLanes.read fitted cell count)
                RowLanes.write own fitted cell count
                RowLanes.write (own + Lanes.where isUsed (RowLanes.read offsets cell count)) linear cell count)

            loss <- leastLoss + likelihood.MoveTo(linear, unweighted)

            RowLanes.iter fitted.Length (fun cell count ->
                let weight = RowLanes.read weights cell count

                let own =
                    Lanes.where (Vector.GreaterThan(weight, Vector<float>.Zero)) (RowLanes.read unweighted cell count)

                RowLanes.write own unweighted cell count
                RowLanes.write (weight * own) residual cell count)

            loss

        member _.Divergence shrink =
            if shrink = 1.0 then 0.0 else likelihood.Divergence shrink

        member _.Expand refresh =
            let current =
                match expanded with
                | Some earlier when isQuadratic || not refresh -> earlier
                | _ -> hessian ()

            expanded <- Some current
            residual.CopyTo(linearTerm, 0)
            current.InPredictors.Apply.Invoke(fitted, linearTerm)

            {
                Hessian = current
                Linear = linearTerm
            }

module internal RowLoss =
    /// A family's loss on the rows of a design. The targets and the offsets hold one output after another.
    let dataFit
        (distribution: Distribution)
        (data: Data)
        (design: DesignMatrix)
        (targets: float[])
        (offsets: float[])
        : DataFit =
        let leastLoss =
            Vectors.dot design.Weights (Array.map distribution.LeastLoss targets)

        let newLoss () : ISmoothLoss =
            let likelihood = distribution.Likelihood(data, design.Weights, targets)
            RowLoss(design, likelihood, offsets, leastLoss, distribution.Kind.IsNumbers)

        { DataFit.create (targets.Length / design.Weights.Length) (Data.usedRows design.Weights).Length newLoss with
            SampleSize = Data.sampleSize data
            LeastLoss = leastLoss
            Constant = distribution.Constant data
            Copies = lazy (Copies.labels design)
        }
