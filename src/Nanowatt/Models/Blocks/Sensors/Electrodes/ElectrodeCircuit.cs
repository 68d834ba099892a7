using System.Numerics;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Electrodes;

/// <summary>What the chip holds for the electrodes: the two-stage leg drive, and the test current's source.</summary>
internal sealed class ElectrodeCircuit(ElectrodeParameters design, Process process)
{
    // Farads. The capacitor that keeps the loop through the body stable.
    private const double Compensation = 100e-12;

    private readonly Ota drive = Ota.Size(process, design.DriveCurrent);

    /// <summary>The active drive's loop gain at the mains frequency.</summary>
    public Complex LoopGain =>
        1
        / new Complex(
            Physics.AmplitudeFromDb(-design.DriveGain),
            design.MainsFrequency / drive.GainBandwidth(Compensation)
        );

    /// <summary>Checks the active drive, and reports its area.</summary>
    public void ReportDrive(BlockContext context)
    {
        // Its output must carry the mains current, and swing by what that drops across the reference electrode.
        double swing = 2 * (drive.Tail.Saturation + (design.MainsCurrent * design.Impedance));
        context.CheckSupply(design.Supply);
        context.CheckHeadroom("the leg drive", Math.Max(drive.LeastSupply, swing), design.Supply);
        context.CheckBias("the leg drive", design.DriveCurrent / 2);
        context.AtLeast("drive_current", design.DriveCurrent, design.MainsCurrent, "A");
        context.AtMost("drive_gain", design.DriveGain, 2 * Physics.AmplitudeToDb(drive.Gain), "dB");
        context.Area(process.CapacitorArea(Compensation) + (2 * drive.Area));
        context.Sizing("drive_bandwidth_hz", drive.GainBandwidth(Compensation));
    }

    /// <summary>Checks the source of the test current, and reports its area.</summary>
    public void ReportTest(BlockContext context) =>
        context.ReportSource("the test current", design.TestCurrent, 2 * design.Impedance, design.Supply);
}
