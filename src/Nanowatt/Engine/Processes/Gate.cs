namespace Nanowatt.Processes;

/// <summary>A process's unit inverter at one supply. Logic is counted in these: one is two transistors.</summary>
public readonly record struct Gate
{
    /// <summary>The mean of its rising and falling delay when it drives one of its kind, in seconds.</summary>
    public double Delay { get; internal init; }

    /// <summary>The same when it drives four (FO4).</summary>
    public double Fo4Delay { get; internal init; }

    /// <summary>Its input capacitance, averaged over the swing, in farads.</summary>
    public double Capacitance { get; internal init; }

    /// <summary>The joules of one rise and one fall when it drives one of its kind.</summary>
    public double Energy { get; internal init; }

    /// <summary>Its current at rest, as the mean of its two states, in amperes.</summary>
    public double Leakage { get; internal init; }
}
