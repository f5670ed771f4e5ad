/// The exponential and the logarithm of SIMD vectors, to about two units in the last place. Without AVX-512, those of
/// `System.Numerics.Vector` took longer than scalar ones.
module internal Slope.Core.Numerics.Elementary

open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics.Lanes

/// ln 2 in two parts. The first has so few digits that its product with an exponent is exact.
[<Literal>]
let private Ln2 = 0.693145751953125

[<Literal>]
let private Ln2Rest = 1.42860682030941723212e-6

/// 1.5·2⁵². Adding it rounds a small number to an integer, which is then in the sum's lowest bits.
[<Literal>]
let private Rounder = 6755399441055744.0

/// The exponential of this is 1e-304, near the least normal double.
[<Literal>]
let private LeastExponent = -700.0

/// eˣ for x ≤ 0, or 1e-304 if that is larger. With x = k·ln 2 + r, it is 2ᵏ times the Taylor series of eʳ.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let expOfNegative (x: Vector<float>) : Vector<float> =
    let x =
        Vector.ConditionalSelect(Vector.LessThan(x, Vector LeastExponent), Vector LeastExponent, x)

    let rounded = multiplyAdd x (Vector(1.0 / (Ln2 + Ln2Rest))) (Vector Rounder)
    let k = rounded - Vector Rounder
    let r = multiplyAdd k (Vector -Ln2Rest) (multiplyAdd k (Vector -Ln2) x)
    let mutable sum = Vector(1.0 / 6227020800.0)
    sum <- multiplyAdd sum r (Vector(1.0 / 479001600.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 39916800.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 3628800.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 362880.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 40320.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 5040.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 720.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 120.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 24.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 6.0))
    sum <- multiplyAdd sum r (Vector(1.0 / 2.0))
    sum <- multiplyAdd sum r (Vector(1.0))
    sum <- multiplyAdd sum r (Vector(1.0))
    sum * Vector.AsVectorDouble(Vector.AsVectorInt64 rounded + Vector 1023L <<< 52)

/// ln x for a positive normal x. With x = 2ᵏ·m and m within a factor of √2 of 1, it is k·ln 2 plus the series of
/// 2·artanh s, where s = (m − 1)/(m + 1).
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let log (x: Vector<float>) : Vector<float> =
    let biased =
        Vector.ShiftRightLogical(Vector.AsVectorInt64(x * Vector 1.4142135623730951), 52)

    let m =
        Vector.AsVectorDouble(Vector.AsVectorInt64 x - (biased - Vector 1023L <<< 52))

    let k =
        Vector.AsVectorDouble(biased + Vector.AsVectorInt64(Vector Rounder))
        - Vector(Rounder + 1023.0)

    let s = (m - Vector<float>.One) / (m + Vector<float>.One)
    let square = s * s
    let mutable sum = Vector(2.0 / 19.0)
    sum <- multiplyAdd sum square (Vector(2.0 / 17.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 15.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 13.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 11.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 9.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 7.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 5.0))
    sum <- multiplyAdd sum square (Vector(2.0 / 3.0))
    sum <- multiplyAdd sum square (Vector(2.0))
    multiplyAdd k (Vector Ln2) (multiplyAdd k (Vector Ln2Rest) (s * sum))

/// ln(1 + x) for x ≥ 0, accurate for small x: the last term undoes the rounding of the sum.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let logOnePlus (x: Vector<float>) : Vector<float> =
    let sum = Vector<float>.One + x
    log sum + (x - (sum - Vector<float>.One)) / sum

/// x·ln x, which is 0 at 0. Targets are mostly 0 or 1, which need no logarithm.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let entropyTerm (x: Vector<float>) : Vector<float> =
    let positive =
        Vector.ConditionalSelect(Vector.GreaterThan(x, Vector<float>.Zero), x, Vector<float>.One)

    if Vector.EqualsAll(positive, Vector<float>.One) then
        Vector<float>.Zero
    else
        positive * log positive
