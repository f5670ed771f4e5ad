namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// H ⊗ I: the Hessian of least squares for several responses, which all have the Gram matrix H of their `slots` columns.
/// It has buffers, so each solver needs its own.
[<Sealed>]
type internal SharedGram(gram: GramMatrix, slots: int, outputs: int) =
    inherit GramMatrix(slots * outputs, float slots)

    let product = Array.zeroCreate<float> slots
    let all = Array.init slots id

    [<MethodImpl(Lanes.Hot)>]
    override _.AddColumns(variables, coefficients, target) =
        let byOutput = Array.init outputs (fun _ -> Support())

        for i in 0 .. variables.Length - 1 do
            byOutput[variables[i] % outputs].Add(variables[i] / outputs, coefficients[i])

        for output in 0 .. outputs - 1 do
            Array.Clear product
            gram.AddColumns(byOutput[output].Variables, byOutput[output].Values, product)

            for slot in 0 .. slots - 1 do
                target[slot * outputs + output] <- target[slot * outputs + output] + product[slot]

    [<MethodImpl(Lanes.Hot)>]
    override _.Column(variable, against, destination) =
        gram.Column(variable / outputs, ReadOnlySpan all, Span product)

        for i in 0 .. against.Length - 1 do
            destination[i] <-
                if against[i] % outputs = variable % outputs then
                    product[against[i] / outputs]
                else
                    0.0
