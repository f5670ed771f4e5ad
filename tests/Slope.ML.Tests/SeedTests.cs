using Microsoft.ML;

namespace Slope.ML.Tests;

public sealed class SeedTests : Pipelines
{
    private static readonly TuneOptions Unseeded = new() { Shape = TwoLevels };

    [Theory]
    [MemberData(nameof(Trainers))]
    public void FoldsFollowTheSeedOfTheContext(Family family)
    {
        (TuneResult first, TuneResult again, TuneResult other) = (Tune(family, 5, Unseeded), Tune(family, 5, Unseeded), Tune(family, -6, Unseeded));

        Assert.Equal(first.Model.Terms, again.Model.Terms);
        Assert.Equal(Tune(family, null, Unseeded with { Seed = 5 }).FoldOfRow, first.FoldOfRow);
        Assert.NotEqual(first.FoldOfRow, other.FoldOfRow);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ASeedThatIsSetWinsEvenIfItIsTheDefault(int seed)
    {
        TuneOptions options = Unseeded with { Seed = seed };
        Assert.Equal(DirectFolds(options), Tune(Family.Gaussian, 5, options with { Threads = 1 }).FoldOfRow);
    }

    [Fact]
    public void AContextWithNoSeedHasTheDefaultFolds() => Assert.Equal(DirectFolds(Unseeded), Tune(Family.Gaussian, null, Unseeded).FoldOfRow);

    [Fact]
    public void SettingTheDefaultSeedLeavesOptionsEqual()
    {
        TuneOptions set = Unseeded with { Seed = Unseeded.Seed };

        Assert.Equal(Unseeded, set);
        Assert.Equal(Unseeded.GetHashCode(), set.GetHashCode());
        Assert.NotEqual(Unseeded, set with { Seed = set.Seed + 1 });
    }

    private IReadOnlyList<int> DirectFolds(TuneOptions options) => SlopeRegression.Tune(Plain(Family.Gaussian), options).FoldOfRow;

    private TuneResult Tune(Family family, int? contextSeed, TuneOptions options) => Tuned(family, options, new MLContext(contextSeed)).Fit(Prepared(family)).Tuning!;
}
