namespace Slope.Cli;

/// <summary>Definitions that several pages of the help need.</summary>
internal static class Glossary
{
    public const string Rates =
        "The TPP is the share of the true effects that are found, the FDP is the share of the finds that are false, and the MSE is the mean squared error of the coefficients.";
}
