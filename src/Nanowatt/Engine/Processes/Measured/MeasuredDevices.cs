namespace Nanowatt.Processes.Measured;

/// <summary>The tables of one corner at one temperature, as curves.</summary>
internal sealed class MeasuredDevices : Devices
{
    // The currents for each square of channel at which a threshold is commonly read.
    private const double ThresholdDensityN = 300e-9;
    private const double ThresholdDensityP = 70e-9;

    // Voltages beyond these are read as these, so that nothing overflows or vanishes.
    private const double LeastVolts = 1e-6;
    private const double MostVolts = 1e3;

    // kT/q at room temperature: the drain voltage below which a device that is off acts as a resistor.
    private const double Knee = 0.026;

    // Each of these below the least supply that it latches at makes the comparator e times slower.
    private const double Stall = 2e-3;

    private readonly DesignRules rules;
    private readonly double[] supplies;
    private readonly Spline delay;
    private readonly Spline fo4Delay;
    private readonly Spline capacitance;
    private readonly Spline switched;
    private readonly Spline leakage;
    private readonly Spline latchSwitched;
    private readonly Spline latchDelay;
    private readonly Spline latchTimeConstant;
    private readonly Spline latchEfficiency;
    private readonly Spline[] offCurrents;
    private readonly SwitchTable[] switches;
    private readonly BiasTable[][] biases;
    private readonly DrainTable[] drains;
    private readonly double[] flickerExponents;

    /// <param name="rules">The sizes.</param>
    /// <param name="axes">The points of the tables.</param>
    /// <param name="row">A table at this temperature: volts, or else logarithms.</param>
    public MeasuredDevices(DesignRules rules, Axes axes, Func<string, double[]> row)
    {
        Spline Curve(string key) => new(axes.Supplies, row(key));

        // Energy over V² is a capacitance, which barely moves with the supply.
        Spline Switched(string key) =>
            new(axes.Supplies, [.. row(key).Zip(axes.Supplies, (energy, supply) => energy - (2 * Math.Log(supply)))]);

        BiasTable[] Lengths(Polarity polarity) =>
            Array.ConvertAll([ChannelLength.Short, ChannelLength.Long], channel => new BiasTable(
                axes.Densities,
                figure => row(TableKeys.Key(polarity, channel, figure))
            ));

        this.rules = rules;
        supplies = axes.Supplies;
        delay = Curve(TableKeys.GateDelay);
        fo4Delay = Curve(TableKeys.Fo4Delay);
        capacitance = Curve(TableKeys.GateCapacitance);
        switched = Switched(TableKeys.GateEnergy);
        leakage = Curve(TableKeys.GateLeakage);
        latchSwitched = Switched(TableKeys.LatchEnergy);
        latchDelay = Curve(TableKeys.LatchDelay);
        latchTimeConstant = Curve(TableKeys.LatchTimeConstant);
        latchEfficiency = Curve(TableKeys.LatchEfficiency);
        LeastLatchSupply = row(TableKeys.LatchLeastSupply)[0];

        Polarity[] both = [Polarity.N, Polarity.P];
        offCurrents = Array.ConvertAll(both, type => Curve(TableKeys.Key(type, TableKeys.OffCurrent)));
        switches = Array.ConvertAll(both, type => new SwitchTable(
            axes,
            row(TableKeys.Key(type, TableKeys.Conductance))
        ));
        biases = Array.ConvertAll(both, Lengths);

        double One(Polarity polarity, string figure) => FromLog(row(TableKeys.Key(polarity, figure))[0]);
        flickerExponents = Array.ConvertAll(both, type => Math.Clamp(One(type, TableKeys.FlickerExponent), 0.5, 2));
        drains = Array.ConvertAll(both, type => new DrainTable(
            row(TableKeys.Key(type, TableKeys.Modulation)),
            One(type, TableKeys.DrainToGate),
            One(type, TableKeys.DrainToBody)
        ));
    }

    public override double LeastLatchSupply { get; }

    /// <summary>The figure with a logarithm, kept finite and above zero however far it was extrapolated.</summary>
    public static double FromLog(double logarithm) => Math.Exp(Math.Clamp(logarithm, -100, 50));

    /// <summary>The drain current for each square of channel at threshold.</summary>
    public static double ThresholdDensity(Polarity polarity) =>
        polarity == Polarity.N ? ThresholdDensityN : ThresholdDensityP;

    // Below the table, delays go on growing exponentially. Above it, velocity saturation leaves them as they are.
    public override Gate GateAt(double supply)
    {
        supply = Math.Clamp(supply, LeastVolts, MostVolts);
        return new Gate
        {
            Delay = FromLog(delay.ExtendedBelow(supply)),
            Fo4Delay = FromLog(fo4Delay.ExtendedBelow(supply)),
            Capacitance = FromLog(capacitance.Held(supply)),
            Energy = FromLog(switched.Held(supply)) * supply * supply,
            Leakage = Leak(leakage, supply),
        };
    }

    public override Latch LatchAt(double supply)
    {
        supply = Math.Clamp(supply, LeastVolts, MostVolts);
        double stalled = Math.Max(0, LeastLatchSupply - supply) / Stall;
        return new Latch(
            Energy: FromLog(latchSwitched.Held(supply)) * supply * supply,
            Delay: FromLog(latchDelay.ExtendedBelow(supply) + stalled),
            TimeConstant: FromLog(latchTimeConstant.ExtendedBelow(supply) + stalled),
            Efficiency: FromLog(latchEfficiency.Held(supply))
        );
    }

    public override double Conductance(Polarity polarity, double gateSource, double sourceBody) =>
        switches[(int)polarity].At(Math.Clamp(gateSource, -MostVolts, MostVolts), Math.Min(sourceBody, MostVolts));

    public override double OffCurrent(Polarity polarity, double drainSource) =>
        Leak(offCurrents[(int)polarity], Math.Clamp(drainSource, LeastVolts, MostVolts));

    public override double Threshold(Polarity polarity) =>
        biases[(int)polarity][(int)ChannelLength.Short].At(ThresholdDensity(polarity)).GateVoltage;

    public override OperatingPoint Bias(Polarity polarity, ChannelLength length, double density) =>
        biases[(int)polarity][(int)length].At(density * rules.LengthOf(length));

    public override double FlickerExponent(Polarity polarity) => flickerExponents[(int)polarity];

    public override DrainTable DrainOf(Polarity polarity) => drains[(int)polarity];

    // Above the table the current grows as in a resistor, for breakdown is not modelled.
    private double Leak(Spline curve, double volts) =>
        FromLog(curve.ExtendedBelow(volts))
        * Math.Max(1, volts / supplies[^1])
        * Math.Min(1, (1 - Math.Exp(-volts / Knee)) / (1 - Math.Exp(-supplies[0] / Knee)));
}
