using Slope.Cli;
using Slope.Data;

namespace Slope.Tests;

/// <summary>The tool shows its flags where a library names its options.</summary>
public sealed class FlagNameTests
{
    [Theory]
    [InlineData("Set ReadOptions.Missing = MissingPolicy.Drop to leave out such rows.", "Give --missing drop to leave out such rows.")]
    [InlineData("If so, set ReadOptions.SkipFooter = 12.", "If so, give --skip-footer 12.")]
    [InlineData("(ReadOptions.RowLabels = false overrides)", "(--row-labels no overrides)")]
    [InlineData("Set ReadOptions.Sheet = \"Second Run\".", "Give --sheet \"Second Run\".")]
    [InlineData("ReadOptions.EventValue = \"0\" or ReadOptions.MissingMarkers = [\"NA\"]", "--event-value 0 or --na NA")]
    [InlineData("Or set ReadOptions.Covariates = [].", "Or give --covariates none.")]
    [InlineData("An offset ReadOptions.Offset", "An offset --offset")]
    [InlineData("TuneOptions.Rule = SelectionRule.OneSe", "--rule one-se")]
    public void ASettingBecomesItsFlag(string message, string shown) => Assert.Equal(shown, FlagNames.Translate(message));

    [Theory]
    [InlineData("There is no column 'ReadOptions.Target'.")]
    [InlineData("data/ReadOptions.Target: The file is empty.")]
    [InlineData("Set ReadOptions.MorePhenotypes.")]
    public void OtherNamesStay(string message) => Assert.Equal(message, FlagNames.Translate(message));

    [Fact]
    public void EachReadingOptionHasItsOwnFlag()
    {
        // These are further forms of Phenotypes and Encoding.
        string[] sharingAFlag = [nameof(ReadOptions.MorePhenotypes), nameof(ReadOptions.CodePage)];
        string[] flags = [.. typeof(ReadOptions).GetProperties().Select(option => option.Name).Except(sharingAFlag).Select(name => FlagNames.Translate($"ReadOptions.{name}"))];

        Assert.All(flags, flag => Assert.StartsWith("--", flag, StringComparison.Ordinal));
        Assert.Distinct(flags);
    }
}
