namespace Nanowatt.Processes.Measured;

/// <summary>The keys of the tables that a process file has for each corner.</summary>
internal static class TableKeys
{
    public const string GateDelay = "gate.delay_s";
    public const string Fo4Delay = "gate.fo4_delay_s";
    public const string GateCapacitance = "gate.capacitance_f";
    public const string GateEnergy = "gate.energy_j";
    public const string GateLeakage = "gate.leakage_a";
    public const string LatchEnergy = "latch.energy_j";
    public const string LatchDelay = "latch.delay_s";
    public const string LatchTimeConstant = "latch.time_constant_s";
    public const string LatchEfficiency = "latch.gm_over_id_per_v";

    // One number at each temperature.
    public const string LatchLeastSupply = "latch.least_supply_v";

    // Of each polarity.
    public const string OffCurrent = "off_current_a";
    public const string Conductance = "conductance_a_per_v";

    // Of each polarity's long device: a table over the axes of a DrainTable, and then one number each.
    public const string Modulation = "long.gds_over_id_per_v";
    public const string DrainToGate = "long.drain_to_gate_f_per_m";
    public const string DrainToBody = "long.drain_to_body_f_per_m";
    public const string FlickerExponent = "long.flicker_exponent";

    // Of each polarity and length.
    public const string Efficiency = "gm_over_id_per_v";
    public const string Gain = "gain";
    public const string GateVoltage = "gate_v";
    public const string Capacitance = "capacitance_f_per_m";
    public const string NoiseFactor = "noise_factor";
    public const string Flicker = "flicker_v2_m";

    public static string Key(Polarity polarity, string figure) => (polarity == Polarity.N ? "n." : "p.") + figure;

    public static string Key(Polarity polarity, ChannelLength channel, string figure) =>
        Key(polarity, (channel == ChannelLength.Short ? "short." : "long.") + figure);

    /// <summary>Whether a table holds voltages, which may have either sign. All others are positive.</summary>
    public static bool IsVoltage(string key) =>
        key == LatchLeastSupply || key.EndsWith(GateVoltage, StringComparison.Ordinal);

    /// <summary>Every key, with the count of numbers in its table at one temperature.</summary>
    public static IEnumerable<(string Key, int Count)> All(Axes axes)
    {
        string[] ofGate = [GateDelay, Fo4Delay, GateCapacitance, GateEnergy, GateLeakage];
        string[] ofLatch = [LatchEnergy, LatchDelay, LatchTimeConstant, LatchEfficiency];
        string[] ofBias = [Efficiency, Gain, GateVoltage, Capacitance, NoiseFactor, Flicker];
        foreach (string key in ofGate.Concat(ofLatch))
        {
            yield return (key, axes.Supplies.Length);
        }

        yield return (LatchLeastSupply, 1);
        foreach (var polarity in Enum.GetValues<Polarity>())
        {
            yield return (Key(polarity, OffCurrent), axes.Supplies.Length);
            yield return (Key(polarity, Conductance), axes.BodyVoltages.Length * axes.GateVoltages.Length);
            yield return (Key(polarity, Modulation), DrainTable.Voltages.Length * DrainTable.Densities.Length);
            yield return (Key(polarity, DrainToGate), 1);
            yield return (Key(polarity, DrainToBody), 1);
            yield return (Key(polarity, FlickerExponent), 1);
            foreach (string figure in ofBias)
            {
                yield return (Key(polarity, ChannelLength.Short, figure), axes.Densities.Length);
                yield return (Key(polarity, ChannelLength.Long, figure), axes.Densities.Length);
            }
        }
    }
}
