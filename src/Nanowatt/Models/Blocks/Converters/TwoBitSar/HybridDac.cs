using System.Numerics;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.TwoBitSar;

/// <summary>What the ladders do for one trial code.</summary>
/// <param name="Level">The differential output at the moment of the comparison, in volts.</param>
/// <param name="Current">Both ladders' current, in units of the reference over the unit resistance.</param>
/// <param name="Toggles">
/// The bits that changed to reach it. Each raises one driver, of one ladder or of the other.
/// </param>
internal readonly record struct Trial(double Level, double Current, int Toggles);

/// <summary>
/// One die's references: the two R-2R ladders for the high bit of each step, and the C-3C divider for the low bit.
/// </summary>
internal sealed class HybridDac
{
    public HybridDac(TwoBitSarParameters adc, double matching, NoiseStream random, bool ideal)
    {
        var positive = ResistorLadder.Draw(adc.Bits, adc.Mismatch, random.Fork("positive"));
        var negative = ResistorLadder.Draw(adc.Bits, adc.Mismatch, random.Fork("negative"));
        double unsettled = ideal ? 0 : Math.Exp(-adc.Settling * adc.BottomPlateCapacitance / adc.LadderLoad);
        Trials = new Trial[((1 << adc.Bits) - 1) / 3];
        int[] codes = new int[Trials.Length];
        for (int step = 0, node = 0; step < adc.Steps; step++)
        {
            for (int decided = 0; decided < 1 << (2 * step); decided++, node++)
            {
                int code = ((2 * decided) + 1) << (adc.Bits - (2 * step) - 1);
                codes[node] = code;

                // The negative ladder mirrors the positive: its legs and its termination go to the other rail.
                var (up, down) = (positive.Solve(code), negative.Solve(code));
                double level = adc.Supply * (up.Output + down.Output - 1);
                int toggles = 1;
                if (step > 0)
                {
                    int parent = (node - 1) / 4;
                    level = double.Lerp(level, Trials[parent].Level, unsettled);
                    toggles = BitOperations.PopCount((uint)(code ^ codes[parent]));
                }

                Trials[node] = new Trial(level, up.Current + down.Current, toggles);
            }
        }

        // The first level, a quarter of the range, is taken from the ladders while the input is sampled.
        int quarter = 1 << (adc.Bits - 2);
        double first = adc.Supply * (positive.Solve(quarter).Output + negative.Solve(quarter).Output);
        double sigma = matching / Math.Sqrt(adc.AuxiliaryCapacitance / 1e-15);
        double[] errors = random.Fork("auxiliary").Normals(4, sigma);
        Auxiliary = AuxiliaryLevels(adc, first, errors[0], (errors[1] + errors[2] + errors[3]) / 3);
    }

    /// <summary>
    /// The tree of the search: the first trial is 0, and the bits b decided at trial t lead to trial 4·t + 1 + b.
    /// </summary>
    public Trial[] Trials { get; }

    /// <summary>Each step's auxiliary level, in volts of the residue.</summary>
    public double[] Auxiliary { get; }

    /// <summary>Each step shares the charge of C with an empty 3C. The errors are relative, of C and of 3C.</summary>
    public static double[] AuxiliaryLevels(TwoBitSarParameters adc, double first, double smallError, double largeError)
    {
        // The comparator and the top plate load the divider and the hold capacitor; only the difference counts (eq.
        // 5.12 to 5.17).
        double divider = 4 * adc.AuxiliaryCapacitance;
        double loadedHold = adc.HoldCapacitance + adc.TopPlateCapacitance + adc.ComparatorCapacitance;
        double loading = divider / (divider + adc.ComparatorCapacitance) * loadedHold / adc.HoldCapacitance;
        double ratio = (1 + smallError) / (4 + smallError + (3 * largeError));
        double[] levels = new double[adc.Steps];
        for (int step = 0; step < levels.Length; step++)
        {
            levels[step] = first * Math.Pow(ratio, step) * (step == 0 ? 1 : loading);
        }

        return levels;
    }
}
