# Run by klayout.ts inside KLayout, which defines `request`.
import json
import pya

files = json.loads(request)
options = pya.LoadLayoutOptions()
config = options.lefdef_config
config.lef_files = files["lefs"]
config.read_lef_with_def = False
config.dbu = 1 / files["units"]
config.macro_resolution_mode = 1
config.cell_outline_layer = "999/0"
layout = pya.Layout()
layout.read(files["def"], options)
outline = layout.layer(999, 0)
top = max(layout.top_cells(), key=lambda cell: cell.child_instances())
boxes = (instance.bbox_per_layer(outline) for instance in top.each_inst())
print(json.dumps([[box.left, box.bottom, box.right, box.top] for box in boxes if not box.empty()]))
