/// The solver for ridge alone, whose subproblem is a plain quadratic: conjugate gradients (Hestenes and Stiefel, 1952),
/// preconditioned by the ridge's diagonal D. The Hessian then becomes the identity plus a part of rank n at most, and
/// gᵀD⁻¹g is twice the duality gap.
module internal Slope.Core.Solvers.ConjugateGradient

open System
open Slope.Core.Numerics
open Slope.Core.Losses
open Slope.Core.Problems

/// The residual drifts from the true gradient by rounding, so the certificate is taken again after this many steps.
[<Literal>]
let private MaxSteps = 2000

/// The coefficients' error is about the square root of the gap, so the gap aimed for is this power of the tolerance.
[<Literal>]
let private TolerancePower = 1.5

/// The quadratic model of a likelihood is only approximate, so a fall of the gap to this share is enough.
[<Literal>]
let private ModelShare = 1e-3

let improve (task: Subproblem) : unit =
    let hessian, point = task.Model.Hessian, task.Coefficients
    let variables = Array.init point.Length id
    let vector () : float[] = Array.zeroCreate point.Length

    let residual, scaled, direction, product =
        Array.copy task.Gradient, vector (), vector (), vector ()

    let image = Array.zeroCreate<float> hessian.ImageLength

    // A free variable has no ridge, so its own curvature stands in.
    let inverse (variable: int) : float =
        if variable < task.Ridge.Length then
            1.0 / task.Ridge[variable]
        else
            1.0
            / max Factoring.LeastRidge (min task.Ridge[0] (Hessian.diagonal hessian variable))

    let inverses = Array.map inverse variables

    let precondition () : float =
        Array.Clear scaled
        Kernels.addProduct (ReadOnlySpan inverses) (ReadOnlySpan residual) (Span scaled)
        Vectors.dot residual scaled

    let mutable squares = precondition ()
    let mutable steps = 0
    scaled.CopyTo(direction, 0)

    let target =
        min (0.1 * squares) (task.Objective * task.Tolerance ** TolerancePower)
        |> max (if task.IsQuadratic then 0.0 else ModelShare * squares)

    while squares > target && steps < MaxSteps do
        task.Cancellation.ThrowIfCancellationRequested()
        Array.Clear image
        hessian.AddImage(ReadOnlySpan variables, ReadOnlySpan direction, image)
        hessian.Read(image, ReadOnlySpan variables, Span product)
        let curved = Vectors.dot direction product
        steps <- if curved > 0.0 then steps + 1 else MaxSteps

        if curved > 0.0 then
            Vectors.add (squares / curved) direction point
            Vectors.add (-squares / curved) product residual
            let next = precondition ()
            Vectors.add (next / squares) direction scaled
            scaled.CopyTo(direction, 0)
            squares <- next
