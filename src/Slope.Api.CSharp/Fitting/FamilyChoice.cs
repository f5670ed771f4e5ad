namespace Slope;

/// <summary>A family with its parameter, as options and model files give it. The enum has the core's names, in the core's order.</summary>
internal sealed record FamilyChoice(Family Family, double? Power = null, double? Dispersion = null, Ties? Ties = null)
{
    private const double DefaultPower = 1.5;

    public static FamilyChoice Of(Core.Family family) => new(
        (Family)family.Tag,
        (family as Core.Family.Tweedie)?.power,
        (family as Core.Family.NegativeBinomial)?.dispersion,
        (Ties?)(family as Core.Family.Cox)?.ties.Tag);

    public static string Spell<T>(T choice)
        where T : struct, Enum => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public Core.Family ToCore()
    {
        Core.Family family = Choices.Defined(Family) switch
        {
            Family.Cox => Core.Family.NewCox(Choices.Defined(Ties ?? Slope.Ties.Efron) == Slope.Ties.Efron ? Core.TieMethod.Efron : Core.TieMethod.Breslow),
            Family.Tweedie => Core.Family.NewTweedie(Power ?? DefaultPower),
            Family.NegativeBinomial => Core.Family.NewNegativeBinomial(Dispersion ?? throw new ArgumentException("The negative binomial family needs its dispersion T (--dispersion, or FitOptions.Dispersion), which gives the variance μ + μ²/T.")),
            _ => (Core.Family)typeof(Core.Family).GetProperty(Family.ToString())!.GetValue(null)!,
        };
        FamilyChoice own = Of(family);
        string? stray = Power is not null && own.Power is null ? "A power is for the tweedie family"
            : Dispersion is not null && own.Dispersion is null ? "A dispersion is for the negative-binomial family"
            : Ties is not null && own.Ties is null ? "A rule for ties is for the cox family"
            : null;
        family.Distribution.CheckParameter().OrThrow();
        return stray is null ? family : throw new ArgumentException($"{stray}, not for {Spell(Family)}.");
    }
}
