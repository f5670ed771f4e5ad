using FsCheck;
using FsCheck.Fluent;

namespace Slope.Data.Tests;

internal static class Seeded
{
    /// <summary>Checks a property on cases drawn from fixed seeds. SLOPE_FILE_CASES multiplies their number, for a long run.</summary>
    public static void ForAll(int cases, Action<Random> property)
    {
        int factor = int.TryParse(Environment.GetEnvironmentVariable("SLOPE_FILE_CASES"), out int given) ? given : 1;
        Prop.ForAll(Gen.Choose(0, int.MaxValue - 1).ToArbitrary(), seed => property(new Random(seed)))
            .Check(Config.QuickThrowOnFailure.WithMaxTest(cases * factor).WithReplay(1, 3).WithQuietOnSuccess(true));
    }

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
}
