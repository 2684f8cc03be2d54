datasets: datasets.csv
models: models.csv
data_prep: { out_dir: out, resize_width: 224, hugin_scripts: hugin }
ludwig: { models_idx: 0, out_dir: predict }
