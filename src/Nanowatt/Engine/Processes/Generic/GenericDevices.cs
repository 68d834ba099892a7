namespace Nanowatt.Processes.Generic;

/// <summary>The gate and the comparator of a generic node, as charge over current.</summary>
internal sealed class GenericDevices(DesignRules rules, EkvModel n, EkvModel p) : Devices
{
    // The drain's junction and overlap, in F/m.
    private const double Junction = 0.9e-9;

    // The mean current during a transition, over the on-current.
    private const double EffectiveDrive = 0.75;

    private double Input => n.GateCapacitance + p.GateCapacitance;

    private double Drain => Junction * (n.Width + p.Width);

    public override Gate GateAt(double supply)
    {
        double slowness = ((1 / n.Current(supply, supply)) + (1 / p.Current(supply, supply))) / 2;
        double resistance = supply / 2 * slowness / EffectiveDrive;
        return new Gate
        {
            Delay = resistance * (Input + Drain),
            Fo4Delay = resistance * ((4 * Input) + Drain),
            Capacitance = Input,
            Energy = (Input + Drain) * supply * supply,
            Leakage = (n.Current(0, supply) + p.Current(0, supply)) / 2,
        };
    }

    // The pair first pulls its drains and then the outputs down by a threshold; from there the inverters regenerate.
    public override Latch LatchAt(double supply)
    {
        double half = supply / 2;
        double drains = (Junction * (((Latch.PairUnits + 1) * n.Width) + p.Width)) + n.GateCapacitance;
        double outputs = (2 * Input) + Drain + (Junction * p.Width);

        // The tail, of 2 units, is a resistor under the pair and takes part of its gate voltage.
        double free = 2 * Latch.PairUnits * n.Current(half, half);
        double tail = 2 * n.Conductance(supply, 0);
        double efficiency = n.Bias(rules.ShortLength, n.Current(half, half) / n.Width).Efficiency;
        double side = free / (1 + (free * efficiency / tail)) / 2;

        var pair = n.Bias(rules.ShortLength, side / (Latch.PairUnits * n.Width));
        double fall = Math.Min(n.Threshold, half);
        double integration = ((2 * drains) + outputs) * fall / side;
        double gm =
            side
            * (
                n.Bias(rules.ShortLength, side / n.Width).Efficiency
                + p.Bias(rules.ShortLength, side / p.Width).Efficiency
            );
        double timeConstant = outputs / gm;
        double seed = Latch.Overdrive * pair.Efficiency * fall;
        var gate = GateAt(supply);
        return new Latch(
            Energy: (((2 * drains) + (1.5 * outputs)) * supply * supply) + gate.Energy,
            Delay: integration + (timeConstant * Math.Log(Math.Max(1, half / seed))) + gate.Fo4Delay,
            TimeConstant: timeConstant,
            Efficiency: pair.Efficiency
        );
    }

    public override double Conductance(Polarity polarity, double gateSource, double sourceBody) =>
        Of(polarity).Conductance(gateSource, sourceBody);

    public override double OffCurrent(Polarity polarity, double drainSource) =>
        Of(polarity).Current(0, Math.Max(1e-6, drainSource));

    public override double Threshold(Polarity polarity) => Of(polarity).Threshold;

    public override OperatingPoint Bias(Polarity polarity, ChannelLength length, double density) =>
        Of(polarity).Bias(rules.LengthOf(length), density);

    private EkvModel Of(Polarity polarity) => polarity == Polarity.N ? n : p;
}
