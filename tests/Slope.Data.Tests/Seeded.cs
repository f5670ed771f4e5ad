using System.Runtime.CompilerServices;
using FsCheck;
using FsCheck.Fluent;

namespace Slope.Data.Tests;

internal static class Seeded
{
    private const int UsualCount = 100;

    private static readonly int Seed = Setting("SLOPE_SEED", 1);
    private static readonly int Count = Setting("SLOPE_COUNT", UsualCount);

    /// <summary>Checks a property on cases drawn from SLOPE_SEED. Their number is in proportion to SLOPE_COUNT.</summary>
    public static void ForAll(int cases, Action<Random> property, [CallerMemberName] string name = "") =>
        Prop.ForAll(Gen.Choose(0, int.MaxValue - 1).ToArbitrary(), seed => property(new Random(seed)))
            .Label($"To repeat: tests/verify {Seed} {Count} {name}")
            .Check(Config.QuickThrowOnFailure.WithMaxTest((int)Math.Max(1, (long)cases * Count / UsualCount)).WithReplay((ulong)Seed, 3).WithQuietOnSuccess(true));

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static bool Chance(this Random random, int oneIn) => random.Next(oneIn) == 0;

    /// <summary>A copy with a few bytes changed, added or removed, or with its end cut off.</summary>
    public static byte[] Damage(this Random random, byte[] original)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            byte letter = random.Chance(2) ? (byte)random.Next(256) : (byte)random.Pick([.. "\"\n\r\t ,;:.-#e09%[]{}\0"]);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, Math.Min(random.Next(1, 9), bytes.Count - at));
                    break;
                case 2:
                    bytes.Insert(at, letter);
                    break;
                default:
                    bytes[at] = letter;
                    break;
            }
        }

        return [.. bytes];
    }

    private static int Setting(string name, int usual) => int.TryParse(Environment.GetEnvironmentVariable(name), out int given) ? given : usual;
}
