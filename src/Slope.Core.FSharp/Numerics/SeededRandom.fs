/// Random streams that depend on a seed alone.
module internal Slope.Core.Numerics.SeededRandom

open MathNet.Numerics.Random

/// The SplitMix64 finalizer, so that neighbouring seeds and streams are unrelated.
let private mix (value: uint64) : uint64 =
    let first = (value ^^^ (value >>> 30)) * 0xBF58476D1CE4E5B9UL
    let second = (first ^^^ (first >>> 27)) * 0x94D049BB133111EBUL
    second ^^^ (second >>> 31)

/// The seed of one numbered part of a seeded job.
let derive (seed: int) (index: int) : int =
    let packed = (uint64 (uint32 seed) <<< 32) ||| uint64 (uint32 index)
    int (mix (packed + 0x9E3779B97F4A7C15UL) >>> 33)

/// The numbered stream of a seed. It is not thread-safe.
let stream (seed: int) (index: int) : System.Random =
    Xoshiro256StarStar(derive seed index, false)
