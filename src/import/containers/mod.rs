//! The binary containers in which exports come: zip archives, workbooks and netCDF.

pub(super) mod archive;
pub(super) mod netcdf;
pub(super) mod workbook;
pub(super) mod xls;
