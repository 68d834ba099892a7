using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>The rules that many blocks are held to.</summary>
internal static class DesignChecks
{
    // Derived limits are estimates, so a value that is rounded to them does not break them.
    private const double Slack = 1.02;

    /// <summary>Checks the supply of an analog circuit against what the process's oxides stand.</summary>
    public static void CheckSupply(this BlockContext context, double supply) =>
        context.AtMost("supply", supply, context.Process.Rules.HighestAnalogSupply, "V");

    /// <summary>The user's value, or else the least that the process reaches. A lower one is a violation.</summary>
    public static double AtLeast(this BlockContext context, string key, double? given, double least, string unit)
    {
        context.Note(key, least, given, unit);
        if (given * Slack < least)
        {
            context.Violation(
                key,
                $"{Beyond(context, key, given, unit)} under {Quantity.Format(least, unit)}. Raise it."
            );
        }

        return given ?? least;
    }

    /// <summary>The user's value, or else the most that the process reaches. A higher one is a violation.</summary>
    public static double AtMost(this BlockContext context, string key, double? given, double most, string unit)
    {
        context.Note(key, given, most, unit);
        if (given > most * Slack)
        {
            context.Violation(
                key,
                $"{Beyond(context, key, given, unit)} over {Quantity.Format(most, unit)}. Lower it."
            );
        }

        return given ?? most;
    }

    /// <summary>Checks that something that takes <paramref name="needed"/> seconds has the time.</summary>
    public static void CheckTiming(this BlockContext context, string what, double needed, double available)
    {
        context.Note(what, needed, available, "s");
        if (needed > available)
        {
            context.Violation(
                "timing",
                $"{what} takes {Quantity.Format(needed, "s")}, and has {Quantity.Format(available, "s")}. "
                    + "Lower the rate, raise the supply or take a faster process."
            );
        }
    }

    /// <summary>
    /// Checks that a stack of transistors that needs <paramref name="needed"/> volts stays saturated.
    /// </summary>
    public static void CheckHeadroom(this BlockContext context, string what, double needed, double supply)
    {
        context.Note(what, needed, supply, "V");
        if (needed > supply)
        {
            context.Violation(
                "headroom",
                $"{what} needs {Quantity.Format(needed, "V")}, and the supply is {Quantity.Format(supply, "V")}. "
                    + "Raise it."
            );
        }
    }

    private static void Note(this BlockContext context, string what, double? needed, double? available, string unit)
    {
        if (needed is not (null or 0) && available is not null)
        {
            context.Run.DesignOf(context.Name).Margins.Add(new Margin(what, needed.Value, available.Value, unit));
        }
    }

    private static string Beyond(BlockContext context, string key, double? given, string unit) =>
        $"{key} is {Quantity.Format(given, unit)}, but this design in {context.Process.Name} cannot go";
}
