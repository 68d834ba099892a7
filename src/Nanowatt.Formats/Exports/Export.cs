using Nanowatt.Chains;
using Nanowatt.Formats.Files;
using Nanowatt.Results;

namespace Nanowatt.Formats.Exports;

/// <summary>A design handed on: as a netlist, a SystemVerilog model or a specification.</summary>
public sealed class Export
{
    private Export(ExportJob job, IReadOnlyList<string> written)
    {
        Warnings = job.Warnings;
        Metrics = new Metrics().Set("chain", job.Chain.Name).Include(job.Metrics).Set("written", written);
        var summary = new Section("") { Lines = [.. job.Lines, new Line("Wrote", string.Join(", ", written))] };
        Page = new Page($"Export of {job.Chain.Name}") { Sections = [summary] };
    }

    /// <summary>What the simulator should find, as "predicted.power_w", and the files that were written.</summary>
    public Metrics Metrics { get; }

    /// <summary>The same for people.</summary>
    public Page Page { get; }

    /// <summary>What the export leaves out, and the rules that the design breaks.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Writes a .cir netlist, a .sv model or a .md specification, as the path's ending says.</summary>
    /// <exception cref="NanowattException">The block has no such form, or a file cannot be written.</exception>
    public static Export Write(Chain chain, string path, ExportOptions? options = null)
    {
        var job = new ExportJob(chain, path, options ?? new ExportOptions());
        Func<ExportJob, string> text = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".cir" or ".sp" or ".spice" => NetlistExport.Text,
            ".sv" => VerilogExport.Text,
            ".md" => SpecificationExport.Text,
            _ => throw new NanowattException(
                path,
                "its ending names no export. Use .cir for a netlist, .sv for SystemVerilog or .md for a specification."
            ),
        };
        OutputFile.Check(path, chain.Files);
        string main = text(job);

        // The main file goes last, so that it is never found without the others.
        List<(string Path, string Text)> files = [.. job.Companions, (path, main)];
        OutputFile.CheckAll(files.Select(file => file.Path), chain.Files);
        files.ForEach(file => OutputFile.WriteText(file.Path, file.Text, chain.Files));
        return new Export(job, [path, .. job.Companions.Select(file => file.Path)]);
    }
}
