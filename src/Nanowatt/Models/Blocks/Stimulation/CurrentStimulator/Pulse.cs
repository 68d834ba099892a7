using System.Runtime.CompilerServices;
using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Stimulation.CurrentStimulator;

/// <summary>One biphasic pulse into the load, clock by clock, and what an oscilloscope would read from it.</summary>
internal sealed class Pulse
{
    /// <param name="settings">The stimulator.</param>
    /// <param name="returnGain">The second phase's current against the first's, on this die.</param>
    /// <param name="startVoltage">The voltage left on the electrodes' capacitance.</param>
    public Pulse(StimulatorParameters settings, double returnGain, double startVoltage)
    {
        Settings = settings;
        StartVoltage = startVoltage;
        int clocks = (int)Math.Ceiling(settings.PulseLength * settings.Clock);
        int phase = (int)Math.Round(settings.Width * settings.Clock);
        Current = new double[clocks];
        Voltage = new double[clocks];
        Synthesise(phase, phase + (int)Math.Round(settings.Gap * settings.Clock), returnGain);
        Drive();
        Amplitude =
            Limited || IsRounded ? Current.Max() : new ArraySegment<double>(Current, phase / 2, phase / 2).Average();
        Width = Amplitude > 0 ? Current.Count(current => current > Amplitude / 2) / settings.Clock : 0;
    }

    public StimulatorParameters Settings { get; }

    public double[] Current { get; }

    /// <summary>The voltage across the whole load.</summary>
    public double[] Voltage { get; }

    public double StartVoltage { get; }

    /// <summary>The voltage on the electrodes' capacitance as the pulse ends.</summary>
    public double EndVoltage { get; private set; }

    /// <summary>
    /// The mean current in the second half of the first phase; the peak, for a pulse with no plateau.
    /// </summary>
    public double Amplitude { get; }

    /// <summary>Whether the smoothing filter's three poles have not settled by the middle of a phase.</summary>
    public bool IsRounded => Settings.Width < 16 * Settings.Smoothing;

    /// <summary>The first phase's width at half that current.</summary>
    public double Width { get; }

    public double PeakVoltage { get; private set; }

    /// <summary>The charge that flows forwards.</summary>
    public double Forward { get; private set; }

    /// <summary>The charge that flows back.</summary>
    public double Backward { get; private set; }

    /// <summary>Whether the load asked for more voltage than the supply has.</summary>
    public bool Limited { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Synthesise(int phase, int secondPhase, double returnGain)
    {
        double half = Math.ScaleB(1, Settings.Bits - 1);
        double code = Math.Min(Math.Round(Settings.Amplitude / Settings.Range * 2 * half), half - 1);
        double level = code / half * SigmaDeltaModulator.Depth;
        double unit = Settings.Range / 2 / SigmaDeltaModulator.Depth;
        double share = 1 - Math.Exp(-1 / (Settings.Smoothing * Settings.Clock));
        double first = 0;
        double second = 0;
        double third = 0;
        var modulator = new SigmaDeltaModulator(order: 2);
        for (int n = 0; n < Current.Length; n++)
        {
            double returning = n >= secondPhase && n < secondPhase + phase ? -level : 0;
            first += share * (modulator.Step(n < phase ? level : returning) - first);
            second += share * (first - second);
            third += share * (second - third);
            Current[n] = unit * third * (third < 0 ? returnGain : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drive()
    {
        double tick = 1 / Settings.Clock;
        double tissue = Settings.TissueResistance;
        double capacitance = Settings.ElectrodeCapacitance;
        double most = Settings.Compliance;
        double kept = Math.Exp(-tick / (Settings.ElectrodeResistance * capacitance));
        double stored = StartVoltage;
        for (int n = 0; n < Current.Length; n++)
        {
            double current = Math.Clamp(Current[n], (-most - stored) / tissue, (most - stored) / tissue);
            Limited |= current != Current[n];
            Current[n] = current;
            Voltage[n] = stored + (current * tissue);
            stored = (stored + (current * tick / capacitance)) * kept;
            PeakVoltage = Math.Max(PeakVoltage, Math.Abs(Voltage[n]));
            Forward += Math.Max(0, current) * tick;
            Backward -= Math.Min(0, current) * tick;
        }

        EndVoltage = stored;
    }
}
