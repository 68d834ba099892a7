namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>An amplifier that slews while its input is beyond its linear range, and then settles as one pole.</summary>
/// <param name="LinearRange">Its current over its gm.</param>
/// <param name="TimeConstants">The time that it has, in time constants.</param>
internal readonly record struct Settling(double LinearRange, double TimeConstants)
{
    /// <summary>The time constants that a step takes to come within an error.</summary>
    public double Needed(double step, double error) =>
        Math.Max(0, (step / LinearRange) - 1) + Math.Max(0, Math.Log(Math.Min(step, LinearRange) / error));

    /// <summary>What is left of a step when the time is up.</summary>
    public double Residue(double step)
    {
        double size = Math.Abs(step);
        double slewing = Math.Max(0, (size / LinearRange) - 1);
        double left =
            slewing > TimeConstants
                ? size - (LinearRange * TimeConstants)
                : Math.Min(size, LinearRange) * Math.Exp(slewing - TimeConstants);
        return Math.CopySign(left, step);
    }
}
