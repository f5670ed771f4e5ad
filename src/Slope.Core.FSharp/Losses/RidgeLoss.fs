namespace Slope.Core.Losses

open System
open Slope.Core.Numerics

/// H + D, for a diagonal D on the first variables. Unless H is a Gram matrix, D·b is appended to the image, as if the
/// data had one more row for each of those variables.
[<Sealed>]
type internal RidgeHessian(inner: IHessian, diagonal: float[]) =
    let start = if inner.IsGram then 0 else inner.ImageLength
    let length = max inner.ImageLength (start + diagonal.Length)

    let addRidge (image: float[]) (variables: ReadOnlySpan<int>) (destination: Span<float>) : unit =
        for i in 0 .. (if inner.IsGram then -1 else variables.Length - 1) do
            if variables[i] < diagonal.Length then
                destination[i] <- destination[i] + image[start + variables[i]]

    member _.Inner: IHessian = inner

    /// Pads an image of the inner Hessian to the length of this one.
    member _.Extend(image: float[]) : float[] =
        Array.append image (Array.zeroCreate (length - image.Length))

    interface IHessian with
        member _.ImageLength = length
        member _.Cost = inner.Cost
        member _.IsGram = inner.IsGram
        member _.WeightedDesign = inner.WeightedDesign
        member this.MeanImages = Array.map this.Extend inner.MeanImages

        member _.AddImage(variables, coefficients, image) =
            inner.AddImage(variables, coefficients, image)

            for i in 0 .. variables.Length - 1 do
                let variable = variables[i]

                if variable < diagonal.Length then
                    image[start + variable] <- image[start + variable] + diagonal[variable] * coefficients[i]

        member _.Read(image, variables, destination) =
            inner.Read(image, variables, destination)
            addRidge image variables destination

        member _.Estimate(image, variables, destination) =
            let error = inner.Estimate(image, variables, destination)
            addRidge image variables destination
            error

        member _.Columns(variables, against, destinations) =
            inner.Columns(variables, against, destinations)

            for k in 0 .. variables.Length - 1 do
                let place = against.IndexOf variables[k]

                if place >= 0 && variables[k] < diagonal.Length then
                    destinations[k][place] <- destinations[k][place] + diagonal[variables[k]]

/// A loss plus Σ dⱼ·bⱼ²/2 over its first variables. With an empty diagonal it is the loss itself.
[<Sealed>]
type internal RidgeLoss(inner: ISmoothLoss) =
    let mutable diagonal = Array.empty<float>
    let mutable ridgeGradient = Array.empty<float>
    let mutable value = 0.0
    let mutable expanded: RidgeHessian option = None

    let addRidge (variables: ReadOnlySpan<int>) (destination: Span<float>) : unit =
        if ridgeGradient.Length > 0 then
            for i in 0 .. variables.Length - 1 do
                if variables[i] < ridgeGradient.Length then
                    destination[i] <- destination[i] - ridgeGradient[variables[i]]

    member _.Diagonal: float[] = diagonal

    /// The ridge term at the last move.
    member _.Value: float = value

    /// Sets d, which takes effect at the next move.
    member _.SetDiagonal(entries: float[]) : unit =
        diagonal <- entries
        ridgeGradient <- Array.zeroCreate entries.Length
        expanded <- None

    interface ISmoothLoss with
        member _.IsQuadratic = inner.IsQuadratic
        member _.Rounding = inner.Rounding
        member _.LastMove = inner.LastMove
        member _.SaveResidual() = inner.SaveResidual()
        member _.ResidualChange() = inner.ResidualChange()

        member _.MoveTo coefficients =
            Array.Clear ridgeGradient
            Kernels.addProduct (ReadOnlySpan diagonal) (ReadOnlySpan coefficients) (Span ridgeGradient)
            value <- 0.5 * Vectors.dot ridgeGradient coefficients
            inner.MoveTo coefficients + value

        member _.Gradient(variables, destination) =
            inner.Gradient(variables, destination)
            addRidge variables destination

        member _.Estimate(variables, destination) =
            let error = inner.Estimate(variables, destination)
            addRidge variables destination
            error

        member _.Divergence shrink =
            inner.Divergence shrink + (1.0 - shrink) * (1.0 - shrink) * value

        member _.Hessian() =
            if diagonal.Length = 0 then
                inner.Hessian()
            else
                RidgeHessian(inner.Hessian(), diagonal)

        member _.Expand refresh =
            let model = inner.Expand refresh

            if diagonal.Length = 0 then
                model
            else
                let hessian =
                    match expanded with
                    | Some earlier when obj.ReferenceEquals(earlier.Inner, model.Hessian) -> earlier
                    | _ -> RidgeHessian(model.Hessian, diagonal)

                expanded <- Some hessian

                {
                    Hessian = hessian
                    Linear = hessian.Extend model.Linear
                }
